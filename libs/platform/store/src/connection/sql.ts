import type { Queryable } from './connections';
import pg from 'pg';
import { type BinaryRow, CopyOut } from './copy-out';
import { DECLARATIONS, type Statement } from './statement';

/**
 * Plain SQL, for locks, bytes, set-wise writes and the few reads that Prisma cannot express. Prisma
 * passes bytes as text, where `pg` sends a Buffer as it is.
 */
export class Sql {
  constructor(private readonly connection: Queryable) {}

  async rows<Row>(text: Statement<Row>, values?: unknown[]): Promise<Row[]> {
    const name = DECLARATIONS.get(text)?.name;
    return (await this.connection.query({ text, name, values })).rows as Row[];
  }

  /**
   * As `rows`, for a large column `bytes`, which would travel as hexadecimal text of twice its size.
   * The other columns go through JSON. `COPY` takes no parameters, so the values go as literals.
   */
  async rowsWithBytes<Row extends { bytes: Buffer | null }>(
    text: Statement<Row>,
    values: (number | string)[],
  ): Promise<Row[]> {
    const others = Object.keys(DECLARATIONS.get(text)?.columns ?? {}).filter(
      (name) => name !== 'bytes',
    );
    const json = `json_build_object(${others.map((name) => `'${name}', "${name}"`).join()})`;
    const filled = text.replace(/\$(\d+)/g, (_, place: string) =>
      pg.escapeLiteral(String(values[Number(place) - 1])),
    );
    const copy = new CopyOut(`SELECT ${json}, bytes FROM (${filled}) found`);
    const rows = (await this.connection.query(
      copy as unknown as pg.QueryConfig,
    )) as unknown as BinaryRow[];
    return rows.map(([fields, bytes]) => ({ ...(JSON.parse(String(fields)) as Row), bytes }));
  }

  /** Resolves to the number of rows that it changed. */
  async run(text: Statement, values?: unknown[]): Promise<number> {
    return (await this.connection.query({ text, values })).rowCount ?? 0;
  }
}

/** Keeps a statement far below PostgreSQL's limits, and small, as `pg` copies it several times. */
const MOST_ROWS_PER_INSERT = 500;
const MOST_BYTES_PER_INSERT = 2 ** 21;

/** Inserts rows that carry bytes, which must be parameters of their own to travel unencoded. */
export async function insertRows(sql: Sql, insertion: Statement, rows: unknown[][]): Promise<void> {
  const [opening] = insertion.split('VALUES');
  for (let next = 0; next < rows.length;) {
    const values: unknown[] = [];
    const tuples: string[] = [];
    let bytes = 0;
    while (
      next < rows.length &&
      tuples.length < MOST_ROWS_PER_INSERT &&
      bytes < MOST_BYTES_PER_INSERT
    ) {
      const row = rows[next++];
      tuples.push(`(${row.map((value) => `$${values.push(value)}`).join()})`);
      for (const value of row) if (value instanceof Uint8Array) bytes += value.length;
    }
    await sql.run(`${opening}VALUES ${tuples.join()}` as Statement, values);
  }
}
