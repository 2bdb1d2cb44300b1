import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { mkdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { fileSystemError } from '@groundshift/diagnostics';

type Chunks = AsyncIterable<Uint8Array | string> | Iterable<string>;
/** Writes to the stream and ends it. */
type Fill = (stream: Writable) => Promise<void>;

async function fillStream(stream: Writable, fill: Fill): Promise<void> {
  await once(stream, 'open');
  await fill(stream).finally(() => stream.destroy());
}

/**
 * Writes under another name until all is on disk, so that a failure leaves no part of a file and
 * spares an older one. `mode` gives the permissions.
 */
export async function replaceFile(path: string, fill: Fill, mode?: number): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device, such as /dev/stdout, must be written to and never replaced.
    if (existing && !existing.isFile()) return await fillStream(createWriteStream(path), fill);
    const target = existing ? await realpath(path) : path;
    const partial = `${target}.${process.pid}.partial`;
    await mkdir(dirname(target), { recursive: true });
    await fillStream(createWriteStream(partial, { mode, flush: true }), fill)
      .then(() => rename(partial, target))
      .finally(() => rm(partial, { force: true }));
  } catch (error) {
    throw fileSystemError(error, path, 'written');
  }
}

/** A name in `.gz` is compressed. */
export function writeOutputFile(path: string, chunks: Chunks): Promise<void> {
  return replaceFile(path, (stream) =>
    /\.gz$/i.test(path) ? pipeline(chunks, createGzip(), stream) : pipeline(chunks, stream),
  );
}
