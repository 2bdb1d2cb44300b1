import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DEFAULT_SOLVER_SETTINGS } from '@groundshift/solutions';
import { DatabaseUnavailableError, Store, task } from '@groundshift/store';
import { freePort } from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import { JobRunner } from './job-runner';

let database: Awaited<ReturnType<typeof testDatabase>>;
beforeAll(async () => void (database = await testDatabase()));
afterAll(() => database.close());

/** A network with one task, which `run` takes through a handler whether or not it is due. */
async function owing(handle: (job) => Promise<void>, longestJobS = 600) {
  const { store } = database;
  const fields = { name: randomUUID(), sessionHours: 1, settings: DEFAULT_SOLVER_SETTINGS };
  const networkId = await store.tables.addNetwork(await store.tables.tenant('t'), fields);
  const owe = () => store.tasks.owe(networkId, [task('session', { start: 3600 })]);
  await owe();
  const rows = () =>
    store.sql.rows(
      `SELECT id, errors, failed_at IS NOT NULL AS failed, due_at > created_at + '0.9 s' AS paused
       FROM tasks WHERE network_id = $1`,
      [networkId],
    );
  const runner = new JobRunner(store, new Map([['session', { handle }]]), {
    leaseS: 20,
    longestJobS,
  });
  async function run() {
    const jobId = randomUUID();
    await store.dispatch.lease(
      (await rows()).map(({ id }) => id),
      jobId,
      20,
    );
    await runner.run({ jobId, networkId });
    return rows();
  }
  return { networkId, owe, run };
}

test('a lost socket in a handler is an error like any other, and ends in a failure', async () => {
  const reset = Object.assign(new Error('read ECONNRESET'), { code: 'ECONNRESET' });
  const { run } = await owing(() => Promise.reject(reset));
  expect(await run()).toMatchObject([{ errors: 1, failed: false }]);
  await run();
  expect(await run()).toMatchObject([{ errors: 3, failed: true }]);
});

test('an absent database is no error of the task, which is tried again after a pause', async () => {
  const absent = Store.connect(`postgresql://127.0.0.1:${await freePort()}/none`);
  const ways = [
    () => absent.networks.ids(),
    () => absent.dispatch.counts(),
    () => absent.transaction(() => Promise.resolve()),
  ];
  for (const way of ways) {
    await expect(way()).rejects.toBeInstanceOf(DatabaseUnavailableError);
    expect(await (await owing(way)).run()).toMatchObject([
      { errors: 0, failed: false, paused: true },
    ]);
  }
  await absent.close();
});

test('a result is not stored if its task was owed again while it was computed', async () => {
  const stored = [];
  let inputsChange = true;
  const { owe, run } = await owing(async (job) => {
    if (inputsChange) await owe();
    await job.commit(async ({ tasks }) => void stored.push(tasks[0].payload));
  });
  expect(await run()).toHaveLength(1);
  inputsChange = false;
  expect(await run()).toEqual([]);
  expect(stored).toEqual([{ start: 3600 }]);
});

test('a result is not stored if its job has lost the lease', async () => {
  let isStored = false;
  const { run } = await owing(async (job) => {
    await database.store.dispatch.reclaim(8, { evenUnexpired: true });
    await job.commit(async () => void (isStored = true));
  });
  expect(await run()).toHaveLength(1);
  expect(isStored).toBe(false);
});

test('a job that hangs is stopped, and counts as an error', async () => {
  const { run } = await owing(() => new Promise(() => undefined), 0.05);
  expect(await run()).toMatchObject([{ errors: 1, failed: false }]);
});
