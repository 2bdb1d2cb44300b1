import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import { ABSENT, Badge, decimal, Weights } from '@groundshift/presentation';
import { DeleteButton, DownloadButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { DialogButton } from '../controls/dialog';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { ForWriters } from '../shell/identity';
import { StationLink, useNetwork, useStations } from '../shell/network-context';
import { AddStationButton, EditStationButton } from './station-form';
import { TableEditor } from './table-editor';

function RowButtons({ station }: { station: StationView }): VNode {
  return (
    <>
      <EditStationButton station={station} look="link" />
      <DeleteButton
        what={`the station ${station.id}`}
        path={useNetwork().path('stations', station.id)}
      >
        Its solutions and their history are deleted with it. Its files are kept.
      </DeleteButton>
    </>
  );
}

const COLUMNS: Column<StationView>[] = [
  { heading: 'Station', cell: ({ id }) => <StationLink id={id} />, sortBy: ({ id }) => id },
  {
    heading: 'Role',
    cell: ({ role, position_source }) => (
      <>
        {role} {position_source === 'estimated' && <small>position estimated</small>}
      </>
    ),
    sortBy: ({ role }) => role,
  },
  {
    heading: 'Latitude, °',
    kind: 'number',
    cell: ({ latitude }) => decimal(latitude, 6),
    sortBy: ({ latitude }) => latitude,
  },
  {
    heading: 'Longitude, °',
    kind: 'number',
    cell: ({ longitude }) => decimal(longitude, 6),
    sortBy: ({ longitude }) => longitude,
  },
  {
    heading: 'Height, m',
    kind: 'number',
    cell: ({ height }) => decimal(height, 3),
    sortBy: ({ height }) => height,
  },
  {
    heading: 'Weights α',
    kind: 'prose',
    cell: ({ weights }) => weights && <Weights weights={weights} />,
  },
  {
    heading: 'Noise factor',
    kind: 'number',
    cell: ({ noise_factor, inside, role }) =>
      role === 'monitor' && (
        <>
          {inside === false && <Badge tone="warning">outside</Badge>}{' '}
          {noise_factor === null ? ABSENT : decimal(noise_factor, 2)}
        </>
      ),
    sortBy: ({ noise_factor }) => noise_factor,
  },
  { heading: 'Actions', kind: 'buttons', cell: (station) => <RowButtons station={station} /> },
];

export function StationsPage(): VNode {
  const path = useNetwork().path('stations');
  const actions = (
    <>
      <DownloadButton label="Download" path={`${path}?format=csv`} fileName="stations.csv" />
      <ForWriters>
        <DialogButton label="Edit as a table" wide>
          {(close) => <TableEditor stationsPath={path} close={close} />}
        </DialogButton>
      </ForWriters>
      <AddStationButton />
    </>
  );
  const empty = (
    <Empty title="No stations yet">
      Add them one by one, paste a table, or drop a file named <code>stations.csv</code> on this
      page.
    </Empty>
  );
  return (
    <Page
      title="Stations"
      about="The correction needs three references around the monitors"
      actions={actions}
    >
      <div class="card">
        <Loaded query={useStations()} empty={empty}>
          {(stations) => (
            <DataTable
              label="Stations"
              rows={stations}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              textOf={({ id, role }) => `${id} ${role}`}
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}
