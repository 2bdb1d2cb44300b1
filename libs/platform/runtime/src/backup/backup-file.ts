import { InputError } from '@groundshift/diagnostics';

// A backup is one gzip stream: the signature, then frames of a 32-bit big-endian length and that
// many bytes. The first frame is the manifest as JSON. The rows of each table follow in the
// manifest's order, in PostgreSQL's COPY text format, and an empty frame ends each table.

export const SIGNATURE = Buffer.from('Groundshift backup 1\n');
const LENGTH_BYTES = 4;

export interface Manifest {
  /** The schema that the rows fit. */
  migrations: { name: string; checksum: string }[];
  tables: { name: string; columns: string[] }[];
  sequences: { name: string; lastValue: string }[];
}

export function frame(payload: Uint8Array): Buffer {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(payload.length);
  return Buffer.concat([length, payload]);
}

export class BackupReader {
  private unread: Buffer = Buffer.alloc(0);

  constructor(
    private readonly chunks: AsyncIterator<Buffer>,
    private readonly file: string,
  ) {}

  async manifest(): Promise<Manifest> {
    if (!SIGNATURE.equals(await this.take(SIGNATURE.length))) {
      throw this.unusable('it was not written by `groundshift backup`, or by a newer version');
    }
    return JSON.parse((await this.nextFrame()).toString()) as Manifest;
  }

  async *tableRows(): AsyncGenerator<Buffer> {
    for (let rows = await this.nextFrame(); rows.length > 0; rows = await this.nextFrame()) {
      yield rows;
    }
  }

  /** gzip's checksum is verified only at the end of its stream. */
  async verifyEnd(): Promise<void> {
    if (this.unread.length > 0 || (await this.nextChunk())) throw this.unusable('it is too long');
  }

  private async nextFrame(): Promise<Buffer> {
    return this.take((await this.take(LENGTH_BYTES)).readUInt32BE());
  }

  private async take(length: number): Promise<Buffer> {
    while (this.unread.length < length) {
      const chunk = await this.nextChunk();
      if (!chunk) throw this.unusable('it ends early');
      this.unread = Buffer.concat([this.unread, chunk]);
    }
    const taken = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    return taken;
  }

  private async nextChunk(): Promise<Buffer | undefined> {
    try {
      const next = await this.chunks.next();
      return next.done ? undefined : next.value;
    } catch (error) {
      throw this.unusable((error as Error).message);
    }
  }

  unusable(cause: string): InputError {
    const reason = `this is not a whole backup (${cause}). Nothing was restored`;
    return new InputError('unusable-backup', reason, { file: this.file });
  }
}
