import { createHash, randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants } from 'node:zlib';
import type { Original } from '@groundshift/store';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Small enough to hold several in memory, and large enough to compress well. */
const CHUNK_BYTES = 4 * 2 ** 20;
/** Packs RINEX nearly as well as gzip, seven times as fast. A line resembles only its neighbours, so a small window does. */
const BROTLI_PARAMETERS = {
  [constants.BROTLI_PARAM_QUALITY]: 1,
  [constants.BROTLI_PARAM_LGWIN]: 16,
};
/** gzip, Unix compress, bzip2 and zip. */
// eslint-disable-next-line no-control-regex -- magic numbers
const ALREADY_PACKED = /^(\x1f[\x8b\x9d]|BZh|PK\x03\x04)/;

async function* inChunks(source: Chunks): AsyncGenerator<Buffer> {
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of source) {
    for (let at = 0; at < part.length;) {
      const taken = part.subarray(at, at + CHUNK_BYTES - length);
      parts.push(taken);
      at += taken.length;
      length += taken.length;
      if (length < CHUNK_BYTES) continue;
      yield Buffer.concat(parts);
      [parts, length] = [[], 0];
    }
  }
  if (length > 0) yield Buffer.concat(parts);
}

/** Without a name, so that it goes with the process however that ends. */
async function anonymousFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `groundshift-upload-${randomUUID()}`);
  const file = await open(path, 'ax+', 0o600);
  await unlink(path);
  return file;
}

/** An arriving file in the form in which it is stored. A slow sender thus holds no transaction. */
export class Spool {
  sizeBytes = 0;
  sha256 = '';
  encoding: Original['encoding'] = 'identity';
  private first?: Buffer;
  private rest?: FileHandle;
  private readonly restLengths: number[] = [];

  async fill(source: Chunks): Promise<void> {
    const hash = createHash('sha256');
    for await (const chunk of inChunks(source)) {
      if (!this.first && !ALREADY_PACKED.test(chunk.toString('latin1', 0, 4))) {
        this.encoding = 'brotli';
      }
      hash.update(chunk);
      this.sizeBytes += chunk.length;
      await this.keep(this.encoding === 'brotli' ? await compress(chunk) : chunk);
    }
    this.sha256 = hash.digest('hex');
  }

  async *chunks(): AsyncGenerator<Buffer> {
    if (this.first) yield this.first;
    let position = 0;
    for (const length of this.restLengths) {
      const chunk = Buffer.allocUnsafe(length);
      const read = await this.rest?.read(chunk, 0, length, position);
      if (read?.bytesRead !== length) throw new Error('An upload could not be read back');
      position += length;
      yield chunk;
    }
  }

  async close(): Promise<void> {
    await this.rest?.close();
  }

  private async keep(packed: Buffer): Promise<void> {
    if (!this.first) {
      this.first = packed;
      return;
    }
    this.rest ??= await anonymousFile();
    await this.rest.appendFile(packed);
    this.restLengths.push(packed.length);
  }
}

function compress(chunk: Buffer): Promise<Buffer> {
  return promisify(brotliCompress)(chunk, {
    params: BROTLI_PARAMETERS,
    chunkSize: CHUNK_BYTES / 4,
  });
}
