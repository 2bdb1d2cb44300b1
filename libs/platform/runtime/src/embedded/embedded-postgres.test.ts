import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { eventually, scratchFolder } from '@groundshift/testing';
import { lockHolder, POSTGRES_MAJOR } from './cluster';
import { startEmbeddedPostgres } from './embedded-postgres';
import pg from 'pg';

const scratch = scratchFolder();
afterAll(scratch.remove);

async function query(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

// Under root the server runs as another user, who may not enter that home.
test('keeps its data below a 0700 home, shares it, and recovers from SIGKILL', async () => {
  const home = join(scratch.path, 'home');
  mkdirSync(home);
  chmodSync(home, 0o700);
  const dataDirectory = join(home, 'groundshift-data');

  const first = await startEmbeddedPostgres(dataDirectory);
  await query(first.url, 'CREATE TABLE kept AS SELECT 42 AS answer');
  const guest = await startEmbeddedPostgres(dataDirectory);
  expect(guest).toMatchObject({ url: first.url, startedHere: false });
  await guest.stop();
  // Users' data directories open under no other major version. See "Upgrade" in docs/operations.md.
  const { rows } = await query(first.url, 'SHOW server_version');
  expect([POSTGRES_MAJOR, rows[0].server_version.split('.')[0]]).toEqual(['18', '18']);

  const serverPid = () => lockHolder(join(dataDirectory, 'postgres'))?.pid;
  const killed = serverPid()!;
  process.kill(killed, 'SIGKILL');
  await eventually('a new server on the same port', async () => {
    return serverPid() !== killed && (await query(first.url, 'SELECT 1').catch(() => undefined));
  });

  process.kill(serverPid()!, 'SIGKILL');
  await first.stop();
  const second = await startEmbeddedPostgres(dataDirectory);
  try {
    expect(second.startedHere).toBe(true);
    expect((await query(second.url, 'SELECT answer FROM kept')).rows).toEqual([{ answer: 42 }]);
  } finally {
    await second.stop();
  }
  await expect(query(second.url, 'SELECT 1')).rejects.toThrow('ECONNREFUSED');
});
