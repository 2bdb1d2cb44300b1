import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testDatabase } from '@groundshift/testing-database';
import { Sql } from './sql';
import { query } from './statement';

const ROWS = query<{ time: number; header: object; bytes: Buffer | null }>(
  `SELECT $2::float8 / n AS time, '{"name": "基准"}'::jsonb AS header,
     CASE WHEN n <> 2 THEN decode(repeat('00ff80', 100000 * (n - 1)), 'hex') END AS bytes
   FROM generate_series($1::int, 4) n`,
  { time: 'number', header: 'json', bytes: 'bytes' },
);

let database: Awaited<ReturnType<typeof testDatabase>>;
let client: pg.Client;

beforeAll(async () => {
  database = await testDatabase();
  client = new pg.Client(database.url);
  await client.connect();
});
afterAll(() => client.end().then(database.close));

test.each([1, 5])(
  'rows from %i on are those of a plain query, in half the traffic',
  async (first) => {
    const sql = new Sql(client);
    const socket = client.connection.stream as unknown as { bytesRead: number };
    const values = [first, 1_048_809_690.123_456_7];
    const before = socket.bytesRead;
    const rows = await sql.rowsWithBytes(ROWS, values);
    expect(socket.bytesRead - before).toBeLessThan(1_501_000);
    expect(JSON.stringify(rows) === JSON.stringify(await sql.rows(ROWS, values))).toBe(true);
  },
);

test('a failure is thrown, and the connection goes on', async () => {
  const sql = new Sql(client);
  await expect(sql.rowsWithBytes(ROWS, [-1, 1])).rejects.toThrow('division by zero');
  expect(await sql.rowsWithBytes(ROWS, [4, 1])).toHaveLength(1);
});
