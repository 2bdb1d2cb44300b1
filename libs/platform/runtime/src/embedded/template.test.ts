import { readdirSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import pg from 'pg';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '@groundshift/testing';
import { openDatabase } from '../database';

let cache: ReturnType<typeof scratchFolder>;
beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', (cache = scratchFolder()).path));
afterEach(() => {
  vi.unstubAllEnvs();
  cache.remove();
});

const templates = () =>
  readdirSync(join(cache.path, 'groundshift')).map((name) => join(cache.path, 'groundshift', name));

/** Leaves a table in a throwaway store, which fails if it is there already. Resolves to the cluster's id. */
async function useStore() {
  const server = await openDatabase({});
  const client = new pg.Client(server.url);
  try {
    await client.connect();
    await client.query('CREATE TABLE left_behind AS SELECT * FROM networks');
    return (await client.query('SELECT * FROM pg_control_system()')).rows[0].system_identifier;
  } finally {
    await client.end().finally(server.stop);
  }
}

test('a throwaway store starts empty from the template that the first one left, unless that is damaged', async () => {
  const first = await useStore();
  expect(await useStore()).toBe(first);
  const [template] = templates();
  expect(statSync(template).mode & 0o077).toBe(0);

  truncateSync(template, statSync(template).size - 100);
  writeFileSync(join(dirname(template), 'database-template-older.tar.gz'), '');
  const mended = await useStore();
  expect(mended).not.toBe(first);
  expect(await useStore()).toBe(mended);
  expect(templates()).toEqual([template]);
});

test('it starts without a cache that can be written', async () => {
  writeFileSync(join(cache.path, 'groundshift'), '');
  expect(await useStore()).toMatch(/^\d+$/);
});
