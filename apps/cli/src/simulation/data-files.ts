import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { groups } from 'd3-array';
import {
  RinexObservationWriter,
  type RinexVersion,
  writeRinexNavigation,
  writeSp3,
} from '@groundshift/formats';
import { HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { cutSpan, type Simulation } from '@groundshift/simulation';
import { navigationFileName, observationFileName, sp3FileName } from './file-names';

export const SIMULATED_NOTICE = 'SIMULATED by Groundshift: these are not real data';

/** A file is simulated this many epochs at a time, which bounds memory at high rates. */
const EPOCHS_PER_PIECE = 4320;

export interface FileFormat {
  folder: string;
  rinexVersion: RinexVersion;
  hourly: boolean;
  gzip: boolean;
}

/** One day of one kind of file. */
export type DayTask = { day: TimeSpan } & (
  { kind: 'observations'; stationId: string } | { kind: 'navigation' } | { kind: 'sp3' }
);

async function save(
  { folder, gzip }: FileFormat,
  name: string,
  content: Iterable<Uint8Array | string>,
): Promise<string> {
  const file = gzip ? `${name}.gz` : name;
  const output = createWriteStream(join(folder, file));
  await (gzip ? pipeline(content, createGzip(), output) : pipeline(content, output));
  return file;
}

function* observationChunks(
  simulation: Simulation,
  stationId: string,
  span: TimeSpan,
  version: RinexVersion,
): Generator<Uint8Array, void> {
  const intervalS = simulation.intervalS(stationId);
  const writer = new RinexObservationWriter({ version, intervalS, comments: [SIMULATED_NOTICE] });
  for (const part of cutSpan(span, EPOCHS_PER_PIECE * intervalS)) {
    for (const piece of simulation.pieces(stationId, part)) yield* writer.write(piece);
  }
}

function* resumed<Item>(first: Item, rest: Iterable<Item>): Generator<Item> {
  yield first;
  yield* rest;
}

/** A receiver that recorded nothing leaves no file. */
async function saveObservations(
  simulation: Simulation,
  format: FileFormat,
  stationId: string,
  day: TimeSpan,
): Promise<string[]> {
  const { rinexVersion, hourly } = format;
  const files: string[] = [];
  for (const span of hourly ? cutSpan(day, HOUR_S) : [day]) {
    const chunks = observationChunks(simulation, stationId, span, rinexVersion);
    const first = chunks.next();
    if (first.done) continue;
    const name = observationFileName(
      stationId,
      span,
      simulation.intervalS(stationId),
      rinexVersion,
    );
    files.push(await save(format, name, resumed(first.value, chunks)));
  }
  return files;
}

/** Simulates and writes a task's files, and gives their names. */
export async function saveDay(
  simulation: Simulation,
  format: FileFormat,
  task: DayTask,
): Promise<string[]> {
  const { day } = task;
  const comments = [SIMULATED_NOTICE];
  switch (task.kind) {
    case 'observations':
      return saveObservations(simulation, format, task.stationId, day);
    case 'navigation': {
      const version = format.rinexVersion;
      const { ephemerides } = simulation.broadcastOrbits(day);
      const files = groups(ephemerides, ({ satellite }) =>
        navigationFileName(day, version, satellite),
      );
      return Promise.all(
        files.map(([name, own]) =>
          save(format, name, [writeRinexNavigation(own, { version, comments })]),
        ),
      );
    }
    case 'sp3': {
      const text = writeSp3(simulation.preciseOrbits(day, 0).precise, comments);
      return [await save(format, sp3FileName(day.start), [text])];
    }
  }
}
