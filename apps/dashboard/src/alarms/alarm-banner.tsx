import type { VNode } from 'preact';
import type { AlarmView } from '@groundshift/contracts';
import { listed } from '@groundshift/diagnostics';
import { byUrgency, Prose } from '@groundshift/presentation';
import { withQuery } from '../server/address';
import { useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';

const MOST_NAMED_STATIONS = 4;

/** Stands above every page of a network until its critical alarms are acknowledged. */
export function AlarmBanner(): VNode {
  const { network, path, link } = useNetwork();
  const hasCritical = network.open_alarms.critical > 0;
  const query = useList<AlarmView>(withQuery(path('alarms'), { state: 'active' }), {
    enabled: hasCritical,
  });
  const open = (query.data ?? [])
    .filter(({ state, level }) => state === 'open' && level === 'critical')
    .sort(byUrgency);
  if (!hasCritical || open.length === 0) return <></>;
  const action = open.find((alarm) => alarm.action)?.action;
  const places = [...new Set(open.map(({ station }) => station ?? 'the network'))];
  return (
    <div class="banner" role="alert">
      <p>
        <strong>Critical alarm at {listed(places, MOST_NAMED_STATIONS)}.</strong>{' '}
        <Prose text={open[0].message} /> {action && <strong>Action: {action}</strong>}
      </p>
      <a href={link('alarms')}>See and acknowledge</a>
    </div>
  );
}
