import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '@groundshift/diagnostics';
import { type InputItem, readInput } from '@groundshift/formats';
import type { GpsTime } from '@groundshift/geodesy';

const CHUNK_BYTES = 2 ** 20;
const FAULT_CODES = { read: 'unreadable-file', written: 'cannot-write' };

/** Turns what the system said about a path into an error for the user; others stay as they are. */
export function fileSystemError(error: unknown, file: string, verb: 'read' | 'written'): unknown {
  const { code, errno = 0, syscall } = error as NodeJS.ErrnoException;
  const cause = code === 'EISDIR' ? 'it is a folder' : getSystemErrorMap().get(errno)?.[1];
  if (cause === undefined || syscall === undefined) return error;
  return new InputError(FAULT_CODES[verb], `The file cannot be ${verb}: ${cause}.`, { file });
}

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
): AsyncGenerator<InputItem> {
  const sizeBytes = (await stat(path).catch(() => undefined))?.size;
  yield* readInput({ name: path, chunks: chunksOf(path), sizeBytes, approximateTime });
}
