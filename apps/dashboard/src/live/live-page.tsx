import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { AlarmView, LiveStationView } from '@groundshift/contracts';
import { Badge, MODE_LABELS, Prose, signed, type Tone } from '@groundshift/presentation';
import { type Column, DataTable } from '../controls/data-table';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { withQuery } from '../server/address';
import { REFRESH_MS, useList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { duration, gpsTime } from '../time';
import { isFollowing } from './events';
import { LiveChartCard } from './live-chart-card';

/** Four epochs of a receiver that sends every 30 s. */
const STALE_S = 120;

/** `ageS` runs on between two answers, and so also while the server gives none. */
type Row = LiveStationView & { ageS: number };

function stateOf({ streaming, ageS, role, position, last_epoch }: Row): [Tone, string] {
  if (!streaming) return ['neutral', 'switched off'];
  if (ageS > STALE_S) return ['critical', 'silent'];
  if (role === 'reference') return ['good', 'streaming'];
  if (!position || gpsTime(last_epoch) - gpsTime(position.time) > STALE_S)
    return ['critical', 'no position'];
  return [position.status === 'fixed' ? 'good' : 'warning', position.status];
}

function State({ row }: { row: Row }): VNode {
  const [tone, state] = stateOf(row);
  const mode = row.position && MODE_LABELS[row.position.mode];
  return (
    <>
      <Badge tone={tone}>{state}</Badge> <small>{state === 'no position' ? row.note : mode}</small>
    </>
  );
}

function columnsOf(linkTo: (station: string) => string): Column<Row>[] {
  const offsets = (['east', 'north', 'up'] as const).map((component): Column<Row> => ({
    heading: `${component[0].toUpperCase()}${component.slice(1)}, mm`,
    kind: 'number',
    cell: ({ position }) => position && signed(position[`${component}_mm`]),
  }));
  return [
    {
      heading: 'Station',
      cell: ({ station, role }) =>
        role === 'monitor' ? <a href={linkTo(station)}>{station}</a> : station,
      sortBy: ({ station }) => station,
    },
    {
      heading: 'State',
      kind: 'prose',
      cell: (row) => <State row={row} />,
      sortBy: (row) => stateOf(row)[1],
    },
    { heading: 'Age of data', cell: ({ ageS }) => duration(ageS), sortBy: ({ ageS }) => ageS },
    { heading: 'Last epoch', cell: ({ last_epoch }) => last_epoch.slice(0, 19).replace('T', ' ') },
    ...offsets,
  ];
}

function useClockMs(): number {
  const [nowMs, setNowMs] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNowMs(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return nowMs;
}

function StationsCard({
  stations,
  readAtMs,
}: {
  stations: LiveStationView[];
  readAtMs: number;
}): VNode {
  const { link } = useNetwork();
  const sinceS = Math.max(0, useClockMs() - readAtMs) / 1000;
  const rows = stations.map((station) => ({ ...station, ageS: station.age_s + sinceS }));
  return (
    <Card title="Stations">
      <DataTable
        label="Live stations"
        rows={rows.toSorted((a, b) => a.role.localeCompare(b.role))}
        columns={columnsOf((station) => link('live', station))}
        keyOf={({ station }) => station}
      />
    </Card>
  );
}

/** Without `station` it shows the monitor with the newest alarm, or else the first. */
export function LivePage({ station }: { station?: string }): VNode {
  const { path, link } = useNetwork();
  const query = useList<LiveStationView>(path('live'), { refreshMs: () => REFRESH_MS.working });
  const alarms = useList<AlarmView>(withQuery(path('alarms'), { state: 'active' })).data ?? [];
  const monitors = query.data?.filter(({ role }) => role === 'monitor') ?? [];
  const wanted = [station, ...alarms.map((alarm) => alarm.station)];
  const shown =
    wanted.flatMap((name) => monitors.find((one) => one.station === name) ?? []).at(0) ??
    monitors.at(0);
  const isStreaming = query.data?.some(({ streaming }) => streaming);
  const connection = isFollowing.value ? (
    <Badge tone="good">following</Badge>
  ) : (
    <Badge tone="warning">not connected</Badge>
  );
  const empty = (
    <Empty title="No station streams yet">
      Add a stream under <a href={link('sources')}>Sources</a>. Its epochs are solved within
      seconds.
    </Empty>
  );
  return (
    <Page
      title="Live"
      about="Each epoch as it is solved. Times are GPS time."
      actions={isStreaming && connection}
    >
      <Loaded query={query} empty={empty}>
        {(stations) => (
          <>
            {alarms.length > 0 && (
              <Card title="Active alarms" actions={<a href={link('alarms')}>Acknowledge</a>}>
                {alarms.map(({ id, level, message }) => (
                  <p key={id}>
                    <Badge tone={level}>{level}</Badge> <Prose text={message} />
                  </p>
                ))}
              </Card>
            )}
            {shown && <LiveChartCard key={shown.station} live={shown} alarms={alarms} />}
            <StationsCard stations={stations} readAtMs={query.dataUpdatedAt} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
