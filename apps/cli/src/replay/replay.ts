import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Alarm } from '@groundshift/alarms';
import {
  type FileView,
  isStream,
  type LiveStationView,
  type SourceView,
  type StationView,
  type StatusView,
} from '@groundshift/contracts';
import { counted, InputError, type Warning } from '@groundshift/diagnostics';
import { formatGpsTime, parseGpsTime } from '@groundshift/geodesy';
import { LIVE_INTERVAL_S } from '@groundshift/live';
import { writeStationTable } from '@groundshift/stations';
import { ExitStatus, reportWarnings } from '../exit-status';
import { type InputFolder, readInputFolder } from '../processing/input-folder';
import { pollUntil, Progress } from '../progress';
import { play } from './play';
import { PushingReceiver, SOURCE_NAME_PREFIX } from './pushing-receiver';
import { RecordedNetwork } from './recorded-network';
import { RemoteNetwork } from './remote-network';

export interface ReplayOptions {
  server: string;
  network: string;
  speed: number;
  stations?: string;
}

/** An ingest worker stores what a closed connection gave well within this, unless it has refused it. */
const LONGEST_STORING_MS = 60_000;
/** Twice the pause between an ingest worker's rounds of storing. */
const LAST_EPOCHS_MS = 1000;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function keyFromEnvironment(): string {
  const key = process.env.GROUNDSHIFT_KEY?.trim();
  if (key && /^[!-~]+$/.test(key)) return key;
  throw new InputError('no-key', 'set GROUNDSHIFT_KEY to a key of the server with the role write');
}

const isReplayed = ({ name, enabled }: SourceView): boolean =>
  name.startsWith(SOURCE_NAME_PREFIX) && !enabled;

/** Recorded data must never mix with a network's own. Orbits and calibrations may be there. */
async function refuseOtherData(network: RemoteNetwork, sources: SourceView[]): Promise<void> {
  const files = await network.list<FileView>('/files');
  const source = sources.find((one) => one.kind !== 'orbits' && !isReplayed(one));
  const streamed = sources.find((one) => isStream(one) && one.health.stream?.epochs);
  const file = files.find(
    ({ state, contents }) => state === 'pending' || contents.some(({ first }) => first),
  );
  const stations = await network.list<StationView>('/stations');
  const live = await network.list<LiveStationView>('/live');
  const other =
    (source && `the source ${source.name}`) ??
    (file && `the file ${file.name}`) ??
    (streamed && `what ${streamed.name} streamed`) ??
    ((live.length > 0 || stations.some(({ latest }) => latest)) && 'observations');
  if (!other) return;
  const reason = `the network ${network.name} has other data (${other}), which a replay must not mix with. Name a new network, or an empty one with the rules to rehearse`;
  throw new InputError('network-has-data', reason);
}

interface Table {
  stations: { name: string; role: string; position?: readonly [number, number, number] }[];
  /** Set when the network is to get the folder's table. */
  csv?: string;
}

/** The network's own table stands, since its rules may name those stations. */
function tableFor(folder: string, { table }: InputFolder, stored: StationView[]): Table {
  if (stored.length > 0) {
    const stations = stored.map(({ id, role, x, y, z }) => ({
      name: id,
      role,
      position: x === null || y === null || z === null ? undefined : ([x, y, z] as const),
    }));
    return { stations };
  }
  if (!table?.hasRoles) {
    const reason =
      'neither the network nor the folder has a station table with roles. Add stations.csv, or give --stations';
    throw new InputError('no-station-table', reason, { file: folder });
  }
  const stations = table.stations.map((station) => ({ ...station, name: station.id }));
  return { stations, csv: writeStationTable(table.stations) };
}

/** Changes nothing on the server until the folder has proved usable. */
async function prepare(
  network: RemoteNetwork,
  folder: string,
  input: InputFolder,
  progress: Progress,
): Promise<RecordedNetwork> {
  const exists = await network.exists();
  const sources = exists ? await network.list<SourceView>('/sources') : [];
  if (exists) await refuseOtherData(network, sources);
  const table = tableFor(folder, input, exists ? await network.list('/stations') : []);
  const recorded = new RecordedNetwork(table.stations);
  for (const [done, file] of input.files.entries()) {
    progress.show('Reading files', done, input.files.length);
    await recorded.read(file);
  }
  const references = table.stations.filter(({ role }) => role === 'reference');
  recorded.check(
    folder,
    references.map(({ name }) => name),
  );

  if (!exists) await network.create({});
  if (recorded.isSimulated) await network.send('PATCH', '', { simulated: true });
  if (table.csv) await network.send('PUT', '/stations', table.csv);
  for (const { id } of sources.filter(isReplayed)) await network.send('DELETE', `/sources/${id}`);
  for (const { name, path } of recorded.uploads) {
    await network.send('POST', `/files?name=${encodeURIComponent(name)}`, await readFile(path));
  }
  await settled(network);
  return recorded;
}

async function settled(network: RemoteNetwork, signal?: AbortSignal): Promise<void> {
  await pollUntil(
    async () => signal?.aborted || (await network.send<StatusView>('GET', '/status')).pending === 0,
  );
}

/** Until then the server knows of no work, although some is still to come. */
async function stored(
  network: RemoteNetwork,
  receivers: PushingReceiver[],
  signal: AbortSignal,
): Promise<void> {
  const deadline = Date.now() + LONGEST_STORING_MS;
  await pollUntil(async () => {
    const live = await network.list<LiveStationView>('/live');
    const isStored = ({ feed }: PushingReceiver): boolean => {
      const newest = parseGpsTime(
        live.find(({ station }) => station === feed.station)?.last_epoch ?? '',
      );
      return (newest ?? 0) >= feed.lastTime - LIVE_INTERVAL_S;
    };
    return signal.aborted || Date.now() > deadline || receivers.every(isStored);
  });
  await sleep(LAST_EPOCHS_MS);
}

async function leftOutOnServer(
  network: RemoteNetwork,
  receivers: PushingReceiver[],
): Promise<Warning[]> {
  const live = await network.list<LiveStationView>('/live');
  const { failed } = await network.send<StatusView>('GET', '/status');
  const stations = await network.list<StationView>('/stations');
  const messages = [
    ...stations
      .filter(({ id }) => !receivers.some(({ feed }) => feed.station === id))
      .map(({ id }) => `No file holds observations of ${id}.`),
    ...receivers.flatMap(({ feed: { station }, interruptions }) => {
      const state = live.find((one) => one.station === station);
      if (!state) return `The server kept no observations of ${station}. See its source's health.`;
      if (state.role === 'monitor' && !state.position) {
        return `${station} got no live position: ${state.note}`;
      }
      return interruptions > 0
        ? `The stream of ${station} was cut ${counted(interruptions, 'time')}, and what was under way is lost.`
        : [];
    }),
    ...(failed > 0 ? [`${counted(failed, 'job')} failed on the server. See its failed-jobs.`] : []),
  ];
  return messages.map((message) => ({ code: 'not-replayed', message, leftOut: true }));
}

function printAlarms(alarms: Alarm[]): void {
  console.log(alarms.length === 0 ? 'No alarm was raised.' : `${counted(alarms.length, 'alarm')}:`);
  for (const { level, state, rule, detected, since, message } of alarms.toReversed()) {
    console.log(`${detected ?? since}  ${level}, ${state}  ${rule}: ${message}`);
  }
}

/** Resolves to the exit status, once the server has worked through all that was sent. */
export async function replayFolder(folder: string, options: ReplayOptions): Promise<number> {
  const network = new RemoteNetwork(options.server, keyFromEnvironment(), options.network);
  const input = readInputFolder(folder, { stations: options.stations, ignored: [] });
  const progress = new Progress();
  const stopping = new AbortController();
  const { signal } = stopping;
  const receivers: PushingReceiver[] = [];
  try {
    const recorded = await prepare(network, folder, input, progress);
    const { start, end } = recorded.span;
    for (const name of STOP_SIGNALS) process.once(name, () => stopping.abort());
    try {
      for (const feed of recorded.feeds()) receivers.push(await PushingReceiver.add(network, feed));
      for (const receiver of receivers) await receiver.connect();
      const onProgress = (time: number): void =>
        progress.show('Streaming', time - start, end - start);
      await play(receivers, { speed: options.speed, signal, onProgress });
      progress.show('Waiting for the server', 0, 1);
      await Promise.all(receivers.map((receiver) => receiver.hangUp()));
      await stored(network, receivers, signal);
    } finally {
      await Promise.all(receivers.map((receiver) => receiver.retire()));
    }
    await settled(network, signal);
    progress.clear();
    if (signal.aborted) {
      console.error('The replay was stopped before its end.');
      return ExitStatus.incomplete;
    }
    console.log(
      `Replayed ${counted(receivers.length, 'station')} from ${formatGpsTime(start)} to ${formatGpsTime(end)}.`,
    );
    printAlarms(await network.list<Alarm>('/alarms'));
    const leftOut = await leftOutOnServer(network, receivers);
    return reportWarnings([...input.warnings, ...recorded.warnings, ...leftOut]);
  } finally {
    progress.clear();
  }
}
