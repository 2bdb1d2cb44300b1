import { sum } from 'd3-array';
import type { VNode } from 'preact';
import { counted } from '@groundshift/diagnostics';
import { Badge } from '@groundshift/presentation';
import { type Column, DataTable } from '../controls/data-table';
import { Card } from '../controls/page';
import { useNetwork } from '../shell/network-context';
import { dismissFinished, resume, type Upload, uploads } from './uploads';

const COLUMNS: Column<Upload>[] = [
  { heading: 'File', cell: ({ file }) => file.name },
  {
    heading: 'Result',
    kind: 'prose',
    cell: ({ state, note }) => (
      <>
        {state !== 'stored' && (
          <Badge tone={state === 'held' ? 'warning' : 'critical'}>not stored</Badge>
        )}{' '}
        {note}
      </>
    ),
  },
  {
    heading: 'Actions',
    kind: 'buttons',
    cell: (upload) =>
      upload.state !== 'stored' && (
        <button onClick={() => void resume(upload)}>
          {upload.state === 'held' ? 'Replace the table' : 'Try again'}
        </button>
      ),
  },
];

/** The progress of this browser's uploads, and those that need a word. */
export function UploadsCard(): VNode {
  const { name } = useNetwork().network;
  const own = uploads.value.filter(({ network }) => network === name);
  if (own.length === 0) return <></>;
  const inState = (wanted: Upload['state']): Upload[] =>
    own.filter(({ state }) => state === wanted);
  const bytes = (list: Upload[]): number => sum(list, ({ file }) => file.size);
  const [waiting, duplicates] = [inState('waiting'), inState('duplicate')];
  const remarkable = own.filter(({ note }) => note !== '');
  return (
    <Card
      title="Upload"
      actions={
        waiting.length === 0 && <button onClick={() => dismissFinished(name)}>Dismiss</button>
      }
    >
      <p role="status">
        {inState('stored').length} of {counted(own.length, 'file')} stored
        {duplicates.length > 0 && `; ${duplicates.length} already here`}
      </p>
      {waiting.length > 0 && (
        <progress aria-label="Upload" max={bytes(own)} value={bytes(own) - bytes(waiting)} />
      )}
      {remarkable.length > 0 && (
        <DataTable
          label="Uploads"
          rows={remarkable}
          columns={COLUMNS}
          keyOf={(upload) => String(own.indexOf(upload))}
        />
      )}
    </Card>
  );
}
