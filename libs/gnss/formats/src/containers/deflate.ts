import { createGunzip, createInflateRaw, type Gunzip, type InflateRaw } from 'node:zlib';
import type { ByteStream } from './byte-stream';
import { damaged, truncated } from './container-errors';

/** Deflate expands at most 1032 times, so one step gives no more than 64 MiB. */
const STEP_BYTES = 2 ** 16;
const OUTPUT_CHUNK_BYTES = 2 ** 18;

export function gunzip(source: ByteStream): AsyncGenerator<Buffer> {
  return expand(source, createGunzip({ chunkSize: OUTPUT_CHUNK_BYTES }), 'gzip');
}

/** Expands one raw deflate stream, and leaves what follows it in `source`. */
export function inflateZipMember(source: ByteStream): AsyncGenerator<Buffer> {
  return expand(source, createInflateRaw({ chunkSize: OUTPUT_CHUNK_BYTES }), 'zip');
}

/** Drives zlib step by step, because a piped stream discards its buffered output when it fails. */
async function* expand(
  source: ByteStream,
  engine: Gunzip | InflateRaw,
  container: string,
): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  let failure: NodeJS.ErrnoException | undefined;
  let stepDone = (): void => {};
  engine.on('data', (chunk: Buffer) => output.push(chunk));
  engine.on('error', (error) => (failure = error));
  engine.on('close', () => stepDone());
  try {
    for (let more = true; more;) {
      const input = await source.next(STEP_BYTES);
      const consumedBefore = engine.bytesWritten;
      await new Promise<void>((resolve) => {
        stepDone = resolve;
        if (input) engine.write(input, () => resolve());
        else engine.end();
      });
      yield* output.splice(0);
      if (failure?.code === 'Z_BUF_ERROR') throw truncated(container);
      if (failure) throw damaged(container, failure.message);
      const rest = input?.subarray(engine.bytesWritten - consumedBefore);
      if (rest) source.unread(rest);
      more = rest?.length === 0;
    }
  } finally {
    engine.destroy();
  }
}
