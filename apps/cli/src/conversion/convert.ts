import { realpath, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import { firstTime, inTimeOrder, lastTime, writeRinexNavigation } from '@groundshift/formats';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import { reportWarnings } from '../exit-status';
import { readLocalInput } from '../files/local-input';
import { writeOutputFile } from '../files/output-file';
import { Survey } from './survey';

export interface ConvertOptions {
  out: string;
  navigation?: string;
  marker?: string;
  date?: GpsTime;
}

/**
 * Reads the input twice, so that the header can list every type while only a piece is in memory.
 * Returns the exit status.
 */
export async function convert(path: string, options: ConvertOptions): Promise<number> {
  await checkPaths(path, options);
  const survey = new Survey();
  for await (const item of readLocalInput(path, options.date)) survey.add(item);
  survey.requireOneStation(path);
  const { ephemerides } = survey;
  const warnings = [...survey.warnings, ...survey.unwritable()];

  const written = { epochs: 0, first: Infinity, last: -Infinity };
  async function* rinex(): AsyncGenerator<Uint8Array> {
    const pieces = piecesOf(path, options, survey.pieceStarts.length);
    for await (const piece of inTimeOrder(pieces, survey.pieceStarts)) {
      written.epochs += piece.observations.epochS.length;
      written.first = Math.min(written.first, firstTime(piece.observations));
      written.last = lastTime(piece.observations);
      yield* survey.writer.write(piece);
    }
  }
  await writeOutputFile(options.out, rinex());
  const span = `${formatGpsTime(written.first)} to ${formatGpsTime(written.last)}`;
  console.error(`Wrote ${options.out}: ${written.epochs} epochs, ${span}.`);

  if (options.navigation !== undefined && ephemerides.length > 0) {
    await writeOutputFile(options.navigation, [writeRinexNavigation(ephemerides)]);
    console.error(`Wrote ${options.navigation}: ${ephemerides.length} ephemerides.`);
  } else if (options.navigation !== undefined) {
    const message = `${path} holds no ephemerides, so ${options.navigation} is not written.`;
    warnings.push({ code: 'no-ephemerides', message, leftOut: true });
  } else if (ephemerides.length > 0) {
    console.error(`The input also holds ${ephemerides.length} ephemerides: see --navigation.`);
  }
  return reportWarnings(warnings);
}

/** Stops at `count`, because a log that is still being written has grown since its survey. */
async function* piecesOf(
  path: string,
  { date, marker }: ConvertOptions,
  count: number,
): AsyncGenerator<ObservationPiece> {
  let seen = 0;
  for await (const item of readLocalInput(path, date)) {
    if (item.type !== 'observations') continue;
    const { header, observations } = item.piece;
    yield { header: { ...header, markerName: marker ?? header.markerName }, observations };
    if (++seen === count) return;
  }
}

async function checkPaths(file: string, { out, navigation }: ConvertOptions): Promise<void> {
  if ((await stat(file).catch(() => undefined))?.isFile() === false) {
    throw new InputError('not-a-file', 'Give one file, not a folder or a pipe.', { file });
  }
  const named = [file, out, navigation].filter((path) => path !== undefined);
  const places = await Promise.all(named.map((path) => realpath(path).catch(() => resolve(path))));
  const repeated = named.find((_, at) => places.indexOf(places[at]) < at);
  if (repeated !== undefined) {
    const reason = 'The file is named twice, and would be overwritten. Choose another name.';
    throw new InputError('same-file', reason, { file: repeated });
  }
}
