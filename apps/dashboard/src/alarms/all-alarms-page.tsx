import type { VNode } from 'preact';
import type { TenantAlarmView } from '@groundshift/contracts';
import { AlarmBadge, byUrgency } from '@groundshift/presentation';
import { type Column, DataTable } from '../controls/data-table';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { below, withQuery } from '../server/address';
import { REFRESH_MS, useList } from '../server/queries';
import { networkLink } from '../shell/route';
import { ago } from '../time';
import { AcknowledgeButton, Finding } from './alarm-table';

const COLUMNS: Column<TenantAlarmView>[] = [
  {
    heading: 'Network',
    cell: ({ network }) => <a href={networkLink(network, 'alarms')}>{network}</a>,
    sortBy: ({ network }) => network,
  },
  {
    heading: 'Station',
    cell: ({ network, station }) =>
      station === null ? 'All' : <a href={networkLink(network, 'stations', station)}>{station}</a>,
    sortBy: ({ station }) => station,
  },
  { heading: 'Level', cell: (alarm) => <AlarmBadge alarm={alarm} />, sortBy: ({ level }) => level },
  { heading: 'Finding', kind: 'prose', cell: (alarm) => <Finding alarm={alarm} /> },
  {
    heading: 'State',
    cell: ({ state, opened_at, acknowledged_at }) => (
      <>
        {state} <small>{ago(acknowledged_at ?? opened_at)}</small>
      </>
    ),
    sortBy: ({ opened_at }) => opened_at,
  },
  {
    heading: 'Actions',
    kind: 'buttons',
    cell: (alarm) => (
      <AcknowledgeButton
        alarm={alarm}
        path={below('networks', alarm.network, 'alarms', alarm.id)}
      />
    ),
  },
];

export function AllAlarmsPage(): VNode {
  const query = useList<TenantAlarmView>(withQuery('alarms', { state: 'active' }), {
    refreshMs: () => REFRESH_MS.state,
  });
  return (
    <Page title="All alarms" about="The active alarms of every network, the most urgent first">
      <div class="card">
        <Loaded query={query} empty={<Empty title="No alarm is active" />}>
          {(alarms) => (
            <DataTable
              label="Alarms"
              rows={alarms.toSorted(byUrgency)}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              textOf={({ network, station, message, rule }) =>
                [network, station, message, rule].join(' ')
              }
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
