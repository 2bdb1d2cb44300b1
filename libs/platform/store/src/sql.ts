import type pg from 'pg';

export interface PreparedStatement {
  name: string;
  text: string;
}

/** Planned once for each connection. For frequent lookups whose best plan does not depend on their values. */
export function prepared(name: string, text: string): PreparedStatement {
  return { name, text };
}

/**
 * Plain SQL, for what Prisma cannot say or is too slow at: set-wise writes, locks and bytes. Prisma
 * passes bytes as text, where `pg` sends a Buffer as it is.
 */
export interface Sql {
  rows<Row>(text: string | PreparedStatement, values?: unknown[]): Promise<Row[]>;
  /** Resolves to the number of rows that it changed. */
  run(text: string, values?: unknown[]): Promise<number>;
}

export function sqlOverPg(connection: pg.Pool | pg.PoolClient): Sql {
  return {
    rows: async <Row>(text: string | PreparedStatement, values?: unknown[]) =>
      (await connection.query(typeof text === 'string' ? { text, values } : { ...text, values }))
        .rows as Row[],
    run: async (text, values) => (await connection.query(text, values)).rowCount ?? 0,
  };
}

/** PostgreSQL holds neither NUL nor half of a surrogate pair, and damaged files have both. */
export function storableText(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}

/** A `jsonb` parameter. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'string' ? storableText(part) : part,
  );
}

/** Keeps a statement far below PostgreSQL's limits on parameters and message size. */
const MOST_ROWS_PER_INSERT = 500;
const MOST_BYTES_PER_INSERT = 2 ** 24;

/** Inserts rows that carry bytes, which must be parameters of their own to travel unencoded. */
export async function insertRows(sql: Sql, target: string, rows: unknown[][]): Promise<void> {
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
    await sql.run(`INSERT INTO ${target} VALUES ${tuples.join()}`, values);
  }
}
