import { expect, test } from 'vitest';
import { freePort } from '@groundshift/testing';
import { ServiceQueue } from './queues';

test('a queue whose database is away at its start says so, and closes', async () => {
  const settings = {
    databaseUrl: `postgresql://127.0.0.1:${await freePort()}/none`,
    concurrency: 1,
  };
  const nothing = () => Promise.resolve();
  const queue = new ServiceQueue('ingest', settings, nothing, nothing);
  await expect(queue.start()).rejects.toThrow('ECONNREFUSED');
  await queue.close();
});
