import type { VNode } from 'preact';
import type { FileView } from '@groundshift/contracts';
import { counted } from '@groundshift/diagnostics';
import { Badge, type Tone } from '@groundshift/presentation';
import { DeleteButton } from '../controls/buttons';
import { DataTable, type Column } from '../controls/data-table';
import { DialogButton } from '../controls/dialog';
import { optionsOf, Segments } from '../controls/fields';
import { Empty, Loaded } from '../controls/loaded';
import { Card, Page } from '../controls/page';
import { withQuery } from '../server/address';
import { useLongList } from '../server/queries';
import { useNetwork } from '../shell/network-context';
import { setQuery, useRoute } from '../shell/route';
import { ago } from '../time';
import { DropZone } from './drop-zone';
import { describeContent, FileDetails } from './file-details';
import { UploadsCard } from './uploads-card';

const STATES: Record<FileView['state'], { tone: Tone; label: string }> = {
  pending: { tone: 'neutral', label: 'waiting' },
  ingested: { tone: 'good', label: 'read' },
  refused: { tone: 'warning', label: 'refused' },
  failed: { tone: 'critical', label: 'failed' },
};
const FILTERS = optionsOf({ '': 'All', pending: 'Waiting', refused: 'Refused', failed: 'Failed' });

/** A file that was read has a tick only if all of it is put to use. */
function stateOf({ state, contents, warnings }: FileView): (typeof STATES)['pending'] {
  if (state !== 'ingested') return STATES[state];
  const isUnused = ({ kind, station }: FileView['contents'][number]): boolean =>
    kind === 'observation' && !station;
  if (contents.every(isUnused)) return { tone: 'neutral', label: 'not used' };
  const isPartial = contents.some(isUnused) || warnings.some(({ left_out }) => left_out);
  return isPartial ? { tone: 'warning', label: 'partly used' } : STATES.ingested;
}

function Summary({ file: { error, contents, warnings } }: { file: FileView }): VNode {
  const gravest = warnings.find(({ left_out }) => left_out) ?? warnings.at(0);
  return (
    <>
      {error ?? contents.slice(0, 1).map(describeContent)}
      {contents.length > 1 && `, and ${contents.length - 1} more`}
      {gravest && gravest.message !== error && (
        <small>
          {gravest.left_out && <Badge tone="warning">left out</Badge>} {gravest.message}
          {warnings.length > 1 && ` And ${counted(warnings.length - 1, 'more warning')}.`}
        </small>
      )}
    </>
  );
}

function Buttons({ file }: { file: FileView }): VNode {
  const path = useNetwork().path('files', file.id);
  return (
    <>
      <DialogButton label="Details" look="link" title={file.name} wide>
        {() => <FileDetails path={path} />}
      </DialogButton>
      <DeleteButton what={`the file ${file.name}`} path={path}>
        The sessions that used it are solved again without it.
      </DeleteButton>
    </>
  );
}

const COLUMNS: Column<FileView>[] = [
  { heading: 'File', cell: ({ name }) => name },
  {
    heading: 'State',
    cell: (file) => {
      const { tone, label } = stateOf(file);
      return <Badge tone={tone}>{label}</Badge>;
    },
  },
  { heading: 'Content', kind: 'prose', cell: (file) => <Summary file={file} /> },
  { heading: 'Received', cell: ({ received_at }) => ago(received_at) },
  { heading: 'Actions', kind: 'buttons', cell: (file) => <Buttons file={file} /> },
];

export function FilesPage(): VNode {
  const { network, path, link } = useNetwork();
  const { files, refused_files, pending } = network.status;
  const state = useRoute().query.get('state') ?? '';
  const query = useLongList<FileView>(withQuery(path('files'), { state }));
  const about = (
    <>
      {counted(files, 'file')}, {refused_files} refused
      {pending > 0 && ` · ${counted(pending, 'job')} to do`}
      {pending === 0 && network.last_session && (
        <>
          {' '}
          · <a href={link()}>See the results</a>
        </>
      )}
    </>
  );
  return (
    <Page title="Files" about={about}>
      <DropZone />
      <UploadsCard />
      <Card
        title="Received"
        about="Newest first"
        actions={
          <Segments
            label="State"
            options={FILTERS}
            value={state}
            onChange={(state) => setQuery({ state })}
          />
        }
      >
        <Loaded
          query={query}
          empty={<Empty title={state ? 'No file is in that state' : 'No files yet'} />}
        >
          {(rows) => (
            <DataTable label="Files" rows={rows} columns={COLUMNS} keyOf={({ id }) => id} unpaged />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
