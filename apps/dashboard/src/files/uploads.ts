import { signal } from '@preact/signals';
import type { StationView, UploadView } from '@groundshift/contracts';
import { counted, listed } from '@groundshift/diagnostics';
import { below, withQuery } from '../server/address';
import { apiKey } from '../server/key';
import { refreshAll } from '../server/queries';
import { readAll, request } from '../server/request';
import { putStationTable } from '../stations/table-editor';
import pLimit from 'p-limit';

export interface Upload {
  network: string;
  file: File;
  /** `held`: a station table that would replace the network's, and waits for consent. */
  state: 'waiting' | 'held' | 'stored' | 'duplicate' | 'failed';
  note: string;
}

type Outcome = Pick<Upload, 'state' | 'note'>;

const MOST_NAMED = 8;

/** Leaves the browser half of its six connections for the pages. */
const inTurn = pLimit(3);

/** They go on while the user looks at other pages. */
export const uploads = signal<Upload[]>([]);

apiKey.subscribe(() => {
  inTurn.clearQueue();
  uploads.value = [];
});

const isUnderWay = (): boolean => uploads.value.some(({ state }) => state === 'waiting');

addEventListener('beforeunload', (event) => {
  if (isUnderWay()) event.preventDefault();
});

const isStationTable = ({ name }: File): boolean => /^stations\.(csv|tsv|txt)$/i.test(name);

async function sendTable({ network, file }: Upload, mayReplace: boolean): Promise<Outcome> {
  const path = below('networks', network, 'stations');
  const existing = mayReplace ? [] : await readAll<StationView>(path);
  if (existing.length > 0) {
    const { changes, warnings } = await putStationTable(path, file, true);
    const named = changes.map(({ name, action }) => `${name} ${action}`);
    const notes = [
      `It would replace the table of ${counted(existing.length, 'station')}: ${listed(named, MOST_NAMED) || 'none would change'}.`,
      ...warnings.slice(0, MOST_NAMED).map(({ message }) => message),
    ];
    return { state: 'held', note: notes.join(' ') };
  }
  const { items, warnings } = await putStationTable(path, file);
  const notes = [
    `Read as the station table: ${counted(items.length, 'station')}.`,
    ...warnings.map(({ message }) => message),
  ];
  return { state: 'stored', note: notes.join(' ') };
}

async function sendFile({ network, file }: Upload): Promise<Outcome> {
  const path = withQuery(below('networks', network, 'files'), { name: file.name });
  const response = await request(path, {
    method: 'POST',
    body: file,
    contentType: 'application/octet-stream',
  });
  const { duplicate } = (await response.json()) as UploadView;
  return { state: duplicate ? 'duplicate' : 'stored', note: '' };
}

function update({ file }: Upload, outcome: Outcome): void {
  uploads.value = uploads.value.map((upload) =>
    upload.file === file ? { ...upload, ...outcome } : upload,
  );
}

async function run(upload: Upload, mayReplace: boolean): Promise<void> {
  const sending = isStationTable(upload.file) ? sendTable(upload, mayReplace) : sendFile(upload);
  update(
    upload,
    await sending.catch((error: Error): Outcome => ({ state: 'failed', note: error.message })),
  );
  if (!isUnderWay()) void refreshAll();
}

/** A station table goes first, so that the observations find their stations. */
export async function startUploads(network: string, files: File[]): Promise<void> {
  const added = files.map((file): Upload => ({ network, file, state: 'waiting', note: '' }));
  uploads.value = [...uploads.value, ...added];
  for (const table of added.filter(({ file }) => isStationTable(file))) await run(table, false);
  await inTurn.map(
    added.filter(({ file }) => !isStationTable(file)),
    (upload) => run(upload, false),
  );
}

/** Sends a failed file again, or a held table after all. */
export function resume(upload: Upload): Promise<void> {
  update(upload, { state: 'waiting', note: '' });
  return inTurn(() => run(upload, upload.state === 'held'));
}

export function dismissFinished(network: string): void {
  uploads.value = uploads.value.filter(
    (upload) => upload.network !== network || upload.state === 'waiting',
  );
}
