import type { VNode } from 'preact';
import type { LiveStationView } from '@groundshift/contracts';
import { Badge, Prose } from '@groundshift/presentation';
import { REFRESH_MS, useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { freshAlarms, useEvents } from './events';

const MOST_SHOWN = 3;

/** Follows the events of a network that streams, and shows its new alarms above any page. */
export function FreshAlarms(): VNode {
  const { path, link } = useNetwork();
  const live = useList<LiveStationView>(path('live'), { refreshMs: () => REFRESH_MS.state });
  useEvents(path('events'), live.data?.some(({ streaming }) => streaming) ?? false);
  const alarms = freshAlarms.value;
  if (alarms.length === 0) return <></>;
  return (
    <div class="card fresh-alarms" role="alert">
      {alarms.slice(0, MOST_SHOWN).map(({ id, level, message }) => (
        <p key={id}>
          <Badge tone={level}>new {level}</Badge> <Prose text={message} />
        </p>
      ))}
      <p>
        <a href={link('alarms')}>
          {alarms.length > MOST_SHOWN ? `All ${alarms.length} new alarms` : 'Alarms'}
        </a>{' '}
        <button class="link" onClick={() => (freshAlarms.value = [])}>
          Dismiss
        </button>
      </p>
    </div>
  );
}
