import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, expect, test } from 'vitest';
import { eventually, scratchFolder } from '@groundshift/testing';
import { lockHolder } from './cluster';
import { startEmbeddedPostgres } from './embedded-postgres';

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
  expect(await startEmbeddedPostgres(dataDirectory)).toMatchObject({
    url: first.url,
    startedHere: false,
  });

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
