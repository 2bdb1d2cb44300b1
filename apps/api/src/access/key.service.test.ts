import { afterAll, expect, test } from 'vitest';
import { testDatabase } from '@groundshift/testing-database';
import { COMMAND_LINE, KeyService } from './key.service';

const { store, close } = await testDatabase();
const keys = new KeyService(store);
afterAll(close);

test('makes one first key, however many processes start at once', async () => {
  const secrets = await Promise.all([1, 2, 3, 4].map(() => keys.makeFirstKey()));
  expect(secrets.filter(Boolean)).toHaveLength(1);
});

test('stores no secret', async () => {
  const { key } = await keys.create(COMMAND_LINE, { role: 'write' });
  expect(await keys.authenticate(key)).toMatchObject({ tenant: 'default', role: 'write' });
  const rows = JSON.stringify(await store.sql.rows('SELECT * FROM api_keys'));
  expect(rows).not.toContain(key.slice(-20));
});

test('lets a new configured key replace the old, even if an old process starts again', async () => {
  const [old, next] = ['old', 'new'].map((word) => word.repeat(10));
  for (const secret of [old, next, old]) await keys.adoptConfiguredKey(secret);
  expect(await keys.authenticate(old)).toBeUndefined();
  expect(await keys.authenticate(next)).toMatchObject({ operator: true });
});
