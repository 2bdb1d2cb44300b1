import type { VNode } from 'preact';
import type { StationView } from '@groundshift/contracts';
import { ABSENT, Badge, decimal, Weights } from '@groundshift/presentation';
import { DownloadButton } from '../controls/buttons';
import { type Column, DataTable } from '../controls/data-table';
import { DialogButton, FormButton } from '../controls/dialog';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { send } from '../server/request';
import { ForWriters } from '../shell/identity';
import { StationLink, useNetwork, useStations } from '../shell/network-context';
import { RetiredCard } from './retired-card';
import { AddStationButton, EditStationButton } from './station-form';
import { TableEditor } from './table-editor';
import { ZeroDateButton } from './zero-date-button';

function RowButtons({ station }: { station: StationView }): VNode {
  const path = useNetwork().path('stations', station.id);
  return (
    <>
      <EditStationButton station={station} look="link" />
      <ZeroDateButton path={path} what={station.id} initial={station.zero_date} look="link" />
      <FormButton
        label="Retire"
        look="link"
        title={`Retire the station ${station.id}?`}
        submit="Retire"
        danger
        action={() => send('DELETE', path)}
      >
        <p>
          It is no longer solved or watched, and its alarms end. All that it has is kept, and it can
          be brought back.
        </p>
      </FormButton>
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
      <ZeroDateButton path={useNetwork().path()} what="every station and pair" />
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
      <RetiredCard />
    </Page>
  );
}
