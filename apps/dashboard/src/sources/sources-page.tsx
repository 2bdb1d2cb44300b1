import { isPushed, type SourceView } from '@groundshift/contracts';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DeleteButton, EditButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { DialogButton, FormButton } from '../controls/dialog';
import { Empty, Loaded } from '../controls/loaded';
import { Page } from '../controls/page';
import { SecretDialog } from '../controls/secret-dialog';
import { REFRESH_MS, useList } from '../server/queries';
import { send } from '../server/request';
import { StationLink, useNetwork } from '../shell/network-context';
import { ago } from '../time';
import { isAiling } from './ailing';
import { SOURCE_KIND_LABELS, SourceFields, sourceOf, useAllowedKinds } from './source-form';
import { describeFlow, HealthDetails, SourceState } from './source-health';

function addressOf(source: SourceView): string {
  if (source.kind === 'folder') return source.path;
  if (source.kind === 'orbits') return source.url;
  const server = isPushed(source) ? source.address : source;
  const host = server?.host.includes(':') ? `[${server.host}]` : server?.host;
  const address = server ? `${host}:${server.port}` : 'no port';
  if (source.kind === 'tcp' || (source.kind === 'tcp-push' && source.port !== null)) return address;
  return `${address}/${source.kind === 'mqtt' ? source.topic : source.mountpoint}`;
}

function Buttons({ source }: { source: SourceView }): VNode {
  const path = useNetwork().path('sources', source.id);
  const mayChange = useAllowedKinds().includes(source.kind);
  return (
    <>
      <DialogButton label="Health" look="link" title={source.name} wide>
        {() => <HealthDetails health={source.health} />}
      </DialogButton>
      {mayChange && (
        <>
          <EditButton name={source.name} path={path} bodyOf={sourceOf}>
            <SourceFields source={source} />
          </EditButton>
          <DeleteButton what={`the source ${source.name}`} path={path}>
            What it has delivered is kept.
          </DeleteButton>
        </>
      )}
    </>
  );
}

const COLUMNS: Column<SourceView>[] = [
  {
    heading: 'Source',
    kind: 'prose',
    cell: (source) => (
      <>
        {source.name}{' '}
        <small>
          {SOURCE_KIND_LABELS[source.kind]} · {addressOf(source)}
        </small>
      </>
    ),
    sortBy: ({ name }) => name,
  },
  {
    heading: 'Station',
    cell: (source) =>
      'station' in source &&
      (source.station ? <StationLink id={source.station} /> : 'None: ephemerides only'),
  },
  {
    heading: 'State',
    kind: 'prose',
    cell: ({ health }) => <SourceState health={health} />,
    sortBy: ({ health }) => health.state,
  },
  {
    heading: 'Last data',
    cell: ({ health }) => (
      <>
        {health.last_data_at ? ago(health.last_data_at) : 'None yet'}{' '}
        <small>{describeFlow(health)}</small>
      </>
    ),
    sortBy: ({ health }) => health.last_data_at,
  },
  { heading: 'Actions', kind: 'buttons', cell: (source) => <Buttons source={source} /> },
];

export function SourcesPage(): VNode {
  const path = useNetwork().path('sources');
  const query = useList<SourceView>(path, {
    refreshMs: (sources) =>
      sources?.some(({ health }) => health.state === 'starting')
        ? REFRESH_MS.working
        : REFRESH_MS.state,
  });
  const [made, setMade] = useState<{ address: string; password: string }>();
  const save = async (body: object): Promise<void> => {
    const source = await send<SourceView>('POST', path, body);
    if (!isPushed(source) || !source.password || ('port' in source && source.port)) return;
    setMade({ address: addressOf(source), password: source.password });
  };
  const add = (
    <FormButton
      label="Add a source"
      look="primary"
      submit="Add"
      action={(values) => save(sourceOf(values))}
      wide
    >
      <SourceFields />
    </FormButton>
  );
  const empty = (
    <Empty title="No sources yet">
      With a stream, a watched folder or orbit downloads, nobody has to upload files.
    </Empty>
  );
  return (
    <Page
      title="Sources"
      about="Where data comes from by itself. Those in trouble come first."
      actions={add}
    >
      <div class="card">
        <Loaded query={query} empty={empty}>
          {(sources) => (
            <DataTable
              label="Sources"
              rows={sources.toSorted(
                (a, b) => Number(isAiling(b.health)) - Number(isAiling(a.health)),
              )}
              columns={COLUMNS}
              keyOf={({ id }) => id}
              textOf={(source) => `${source.name} ${addressOf(source)} ${source.health.state}`}
            />
          )}
        </Loaded>
      </div>
      {made && (
        <SecretDialog
          title="The receiver’s password"
          secret={made.password}
          close={() => setMade(undefined)}
        >
          The receiver logs in with it at {made.address}.
        </SecretDialog>
      )}
    </Page>
  );
}
