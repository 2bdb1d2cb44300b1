import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { fileSystemError } from '@groundshift/diagnostics';
import { type InputItem, readInput } from '@groundshift/formats';
import type { GpsTime } from '@groundshift/geodesy';

const CHUNK_BYTES = 2 ** 20;

async function* chunksOf(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    throw fileSystemError(error, path, 'read');
  }
}

/** Reads a file of this computer. One that cannot be opened gives an `error` item like any other. */
export async function* readLocalInput(
  path: string,
  approximateTime?: GpsTime,
  name = path,
): AsyncGenerator<InputItem> {
  const sizeBytes = (await stat(path).catch(() => undefined))?.size;
  yield* readInput({ name, chunks: chunksOf(path), sizeBytes, approximateTime });
}
