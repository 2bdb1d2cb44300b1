import pg from 'pg';

/** The signature, the flags and the length of an extension that servers do not send. */
const HEADER_BYTES = 19;

/** A row's fields as PostgreSQL holds them. */
export type BinaryRow = (Buffer | null)[];

function fieldsOf(row: Buffer): BinaryRow {
  const fields: BinaryRow = [];
  for (let at = 2; fields.length < row.readInt16BE();) {
    const length = row.readInt32BE(at);
    at += 4;
    fields.push(length < 0 ? null : row.subarray(at, (at += length)));
  }
  return fields;
}

/**
 * A query whose rows come by binary `COPY`, because `pg` reads all other results as text. A client
 * returns such an object in place of a promise, so it can be awaited like one.
 */
export class CopyOut extends pg.Query implements PromiseLike<BinaryRow[]> {
  private readonly messages: Buffer[] = [];
  private readonly ended = new Promise((resolve, reject) => {
    this.once('end', resolve).once('error', reject);
  });

  constructor(select: string) {
    super(`COPY (${select}) TO STDOUT (FORMAT binary)`);
  }

  /** `pg` calls it for each row, and then for the trailer. It uses the chunk's memory again. */
  handleCopyData({ chunk }: { chunk: Buffer }): void {
    this.messages.push(Buffer.from(chunk.subarray(this.messages.length === 0 ? HEADER_BYTES : 0)));
  }

  then: PromiseLike<BinaryRow[]>['then'] = (resolve, reject) =>
    this.ended.then(() => this.messages.slice(0, -1).map(fieldsOf)).then(resolve, reject);
}
