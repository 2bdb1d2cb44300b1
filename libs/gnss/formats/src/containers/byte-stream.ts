import { InputError } from '@groundshift/diagnostics';
import type { Input } from '../input-item';

/** Bounds the work, and so the memory, between two items however large the chunks that come in. */
const MAX_CHUNK_BYTES = 2 ** 20;

/** Chunks of bytes that can be looked at before they are read, and put back. */
export class ByteStream {
  /** What the source threw. It is thrown once the bytes before it are read, and at each later read. */
  failure?: InputError;
  private readonly source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  /** A stack: the last is read first. */
  private readonly returned: Buffer[] = [];

  constructor(
    chunks: Input['chunks'],
    /** Told the length of each chunk that is taken from the source; may refuse by throwing. */
    private readonly meter?: (bytes: number) => void,
  ) {
    this.source =
      Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The next bytes, at least one; undefined at the end. */
  async next(maxBytes = MAX_CHUNK_BYTES): Promise<Buffer | undefined> {
    const chunk = this.returned.pop() ?? (await this.pull());
    if (!chunk && this.failure) throw this.failure;
    if (!chunk || chunk.length <= maxBytes) return chunk;
    this.returned.push(chunk.subarray(maxBytes));
    return chunk.subarray(0, maxBytes);
  }

  unread(bytes: Buffer): void {
    if (bytes.length > 0) this.returned.push(bytes);
  }

  /** The next `length` bytes, or as many as there are, left in place. */
  async peek(length: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    let total = 0;
    while (total < length) {
      const chunk = this.returned.pop() ?? (await this.pull());
      if (!chunk) break;
      const part = chunk.subarray(0, length - total);
      this.unread(chunk.subarray(part.length));
      parts.push(part);
      total += part.length;
    }
    const bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.unread(bytes);
    return bytes;
  }

  /** Exactly `length` bytes. If there are fewer, throws what `whenShort` gives. */
  async read(length: number, whenShort: () => InputError): Promise<Buffer> {
    const bytes = await this.peek(length);
    if (bytes.length < length) throw this.failure ?? whenShort();
    if (length > 0) this.returned.pop();
    return bytes;
  }

  /** Like `read`, in chunks. */
  async *take(length: number, whenShort: () => InputError): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      const chunk = await this.next(Math.min(left, MAX_CHUNK_BYTES));
      if (!chunk) throw whenShort();
      left -= chunk.length;
      yield chunk;
    }
  }

  async skipRest(): Promise<void> {
    while (await this.next());
  }

  /** Leaving a loop over this early leaves the stream open, with the rest still to be read. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    for (let chunk = await this.next(); chunk; chunk = await this.next()) yield chunk;
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }

  private async pull(): Promise<Buffer | undefined> {
    try {
      while (!this.failure) {
        const step = await this.source.next();
        if (step.done) break;
        const { buffer, byteOffset, length } = step.value;
        this.meter?.(length);
        if (length > 0) return Buffer.from(buffer, byteOffset, length);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure = error;
    }
    return undefined;
  }
}
