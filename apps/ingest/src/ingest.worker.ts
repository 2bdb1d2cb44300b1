import { closeSync, openSync, readSync } from 'node:fs';
import type { MessagePort } from 'node:worker_threads';
import { brotliDecompressSync } from 'node:zlib';
import { fileSystemError } from '@groundshift/diagnostics';
import type { Input } from '@groundshift/formats';
import { decodeEpochBlock, type ObservationQuality, QualityMeter } from '@groundshift/observations';
import type { Original } from '@groundshift/store';
import { takeChunks } from './chunk-channel';
import { type FileContents, readContents } from './file-contents';

export { joinBlocks } from './sources/sealing/join-blocks';

const READ_BYTES = 2 ** 20;

export interface FileToRead extends Omit<Input, 'chunks'> {
  /** A path on this machine, or a channel from `offerChunks`. */
  source: string | MessagePort;
  /** Of each chunk from a channel. */
  encoding?: Original['encoding'];
  sessionS: number;
}

/** Synchronous, as the thread has nothing else to do meanwhile. */
function* localChunks(path: string): Generator<Uint8Array> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (;;) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const length = readSync(descriptor, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } catch (error) {
    throw fileSystemError(error, path, 'read');
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

async function* storedChunks(
  port: MessagePort,
  encoding: FileToRead['encoding'],
): AsyncGenerator<Uint8Array> {
  for await (const chunk of takeChunks(port))
    yield encoding === 'brotli'
      ? brotliDecompressSync(chunk, { chunkSize: 4 * READ_BYTES })
      : chunk;
}

export function readFile({
  source,
  encoding,
  sessionS,
  ...input
}: FileToRead): Promise<FileContents> {
  const chunks = typeof source === 'string' ? localChunks(source) : storedChunks(source, encoding);
  return readContents({ ...input, chunks }, sessionS);
}

export function measureDay(blocks: Uint8Array[]): ObservationQuality | undefined {
  const meter = new QualityMeter();
  for (const block of blocks) meter.add(decodeEpochBlock(block));
  return meter.figures();
}
