import { createWriteStream } from 'node:fs';
import { mkdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { fileSystemError } from '../local-input';

type Chunks = AsyncIterable<Uint8Array> | Iterable<string>;

/** Writes beside the file and then renames, so that a failure never leaves half a file. */
export async function writeOutputFile(path: string, chunks: Chunks): Promise<void> {
  const write = (to: string): Promise<void> =>
    /\.gz$/i.test(path)
      ? pipeline(chunks, createGzip(), createWriteStream(to))
      : pipeline(chunks, createWriteStream(to));
  try {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device, such as /dev/stdout, must be written to and never replaced.
    if (existing && !existing.isFile()) return await write(path);
    const target = existing ? await realpath(path) : path;
    const partial = `${target}.${process.pid}.partial`;
    await mkdir(dirname(target), { recursive: true });
    await write(partial)
      .then(() => rename(partial, target))
      .finally(() => rm(partial, { force: true }));
  } catch (error) {
    throw fileSystemError(error, path, 'written');
  }
}
