import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { testDatabase } from '@groundshift/testing-database';
import { DECLARATIONS } from './statement';

/** What `pg` makes of each type. It leaves `int8` and `numeric` as text. */
const KINDS = {
  string: ['text', 'uuid', 'int8', 'numeric'],
  number: ['int2', 'int4', 'float8'],
  boolean: ['bool'],
  date: ['timestamptz'],
  bytes: ['bytea'],
  strings: ['_text'],
  json: ['json', 'jsonb'],
};

let database: Awaited<ReturnType<typeof testDatabase>>;
let client: pg.Client;
let typeNames: Map<number, string>;

beforeAll(async () => {
  database = await testDatabase();
  client = new pg.Client(database.url);
  await client.connect();
  const { rows } = await client.query('SELECT oid, typname FROM pg_type');
  typeNames = new Map(rows.map(({ oid, typname }) => [oid, typname]));
});
afterAll(() => client.end().then(database.close));

/** Has PostgreSQL parse a statement, without running it, and gives the kind of each column. */
function columnsOf(text: string) {
  return new Promise((resolve, reject) => {
    let fields: pg.FieldDef[] = [];
    const kindOf = (type: string) =>
      Object.entries(KINDS).find(([, types]) => types.includes(type))?.[0] ?? type;
    client.query({
      submit(connection) {
        connection.parse({ text });
        connection.describe({ type: 'S' });
        connection.sync();
      },
      handleRowDescription: (description) => (fields = description.fields),
      handleError: reject,
      handleReadyForQuery: () =>
        resolve(
          Object.fromEntries(
            fields.map(({ name, dataTypeID }) => [name, kindOf(typeNames.get(dataTypeID))]),
          ),
        ),
    });
  });
}

test('every statement fits the migrated schema, and gives exactly the columns that it declares', async () => {
  expect(DECLARATIONS.size).toBeGreaterThan(50);
  for (const [text, { columns }] of DECLARATIONS) {
    expect.soft(await columnsOf(text).catch(String), text).toEqual(columns);
  }
});

test('the check sees a column that is missing, and a count that would arrive as text', async () => {
  await expect(columnsOf('SELECT subject FROM tasks')).rejects.toThrow('does not exist');
  expect(await columnsOf('SELECT count(*) FROM tasks')).toEqual({ count: 'string' });
});
