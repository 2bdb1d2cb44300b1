import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, freePort, startCuttingRelay } from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import { type JobTicket, ServiceQueue } from './queues';

const nothing = () => Promise.resolve();

test('a queue whose database is away at its start says so, and closes', async () => {
  const settings = {
    databaseUrl: `postgresql://127.0.0.1:${await freePort()}/none`,
    concurrency: 1,
  };
  const queue = new ServiceQueue({ service: 'ingest' }, settings, nothing, nothing);
  await expect(queue.start()).rejects.toThrow('ECONNREFUSED');
  await queue.close();
});

test('a job that came while its worker was not listening is found without another to announce it', async () => {
  const database = await testDatabase();
  onTestFinished(database.close);
  const relay = await startCuttingRelay(database.url, 'request');
  onTestFinished(relay.close);
  const ran: JobTicket[] = [];
  const queueAt = (databaseUrl: string) => {
    const run = async (ticket: JobTicket) => void ran.push(ticket);
    const queue = new ServiceQueue(
      { service: 'ingest' },
      { databaseUrl, concurrency: 1 },
      run,
      nothing,
    );
    onTestFinished(() => queue.close());
    return queue;
  };
  const producer = queueAt(database.url);
  await producer.freeSlots();
  await eventually('a start', () =>
    queueAt(relay.url)
      .start()
      .then(
        () => true,
        () => false,
      ),
  );

  // The relay cuts the worker's first LISTEN, and then its look for jobs that it may have missed.
  while (![...relay.cuts].some((statement) => statement.includes('LISTEN bullmq_jobs')))
    await sleep(1);
  await producer.add('file', { jobId: 'j', networkId: 'n' });
  await eventually('the job', () => ran.length > 0, 60_000);
  expect(ran).toEqual([{ jobId: 'j', networkId: 'n' }]);
});
