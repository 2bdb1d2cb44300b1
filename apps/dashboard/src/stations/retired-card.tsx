import type { VNode } from 'preact';
import type { RetiredStationView, StationView } from '@groundshift/contracts';
import { ChangeButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { Card } from '../controls/page';
import { useList } from '../server/queries';
import { readAll, send } from '../server/request';
import { useNetwork } from '../shell/network-context';
import { clockTime } from '../time';
import { rowsOf } from './station-rows';

/** Absent while no station is retired. */
export function RetiredCard(): VNode {
  const { path } = useNetwork();
  const { data = [] } = useList<RetiredStationView>(path('retired-stations'));
  const restore = async ({ rows }: RetiredStationView): Promise<void> => {
    const stations = await readAll<StationView>(path('stations'));
    await send('PUT', path('stations'), [...stations.flatMap(rowsOf), ...rows]);
  };
  const columns: Column<RetiredStationView>[] = [
    { heading: 'Station', cell: ({ id }) => id },
    { heading: 'Retired', cell: ({ retired_at }) => clockTime(retired_at) },
    {
      heading: 'Actions',
      kind: 'buttons',
      cell: (station) => (
        <ChangeButton label="Bring back" look="link" action={() => restore(station)} />
      ),
    },
  ];
  if (data.length === 0) return <></>;
  return (
    <Card
      title="Retired stations"
      about="Nobody watches them. Their solutions, steps and pairs are kept."
    >
      <DataTable label="Retired stations" rows={data} columns={columns} keyOf={({ id }) => id} />
    </Card>
  );
}
