import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Store } from '@groundshift/store';
import {
  coordinates,
  eventually,
  groundshift,
  hasSharedData,
  networkPath,
  scratchFolder,
  sharedData,
  simulatedFolder,
} from '@groundshift/testing';
import {
  availableBackends,
  startCluster,
  type TestCluster,
  WORKERS,
} from '@groundshift/testing-cluster';
import { faultRun } from './fault-run';
import { startSpanReceiver } from './span-receiver';

const DUTCH = sharedData('networks', 'netherlands-2021-001');

/** Shared out to keep the test short. The experiment `faults` strikes every part on both. */
const VICTIMS = {
  postgres: ['ingest', 'rover-correction', 'postgres'],
  redis: ['reference-residual', 'statistics', 'redis'],
};

let byProcess: Promise<string> | undefined;

async function processDutchNetwork() {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  const { status, stderr } = await groundshift(['process', DUTCH, '--out', path]);
  expect([0, 3], stderr).toContain(status);
  return readFileSync(join(path, 'solutions.csv'), 'utf8');
}

let simulated: Awaited<ReturnType<typeof simulatedFolder>>;
beforeAll(async () => {
  simulated = await simulatedFolder('--references 3 --monitors 2 --days 3 --interval 60');
  return simulated.remove;
});

const firstDay = () => simulated.files.filter((file) => file.includes('_2013091'));

describe.each(availableBackends())('a cluster with its queues in %s', (backend) => {
  let cluster: TestCluster;
  let receiver: Awaited<ReturnType<typeof startSpanReceiver>>;

  beforeAll(async () => {
    receiver = await startSpanReceiver();
    const env = { ...receiver.env, LOG_LEVEL: 'debug', GROUNDSHIFT_LEASE_SECONDS: '4' };
    cluster = await startCluster({ backend, env });
  });
  afterAll(async () => {
    await cluster?.close();
    receiver.close();
  });

  test.runIf(hasSharedData())('gives the Dutch network the coordinates of `process`', async () => {
    const { client } = cluster;
    const path = networkPath('dutch');
    const names = readdirSync(DUTCH).filter((name) => /\.(rnx|21[dn])$/.test(name));
    const files = names.map((name) => join(DUTCH, name)).sort();
    if (backend === 'redis') files.reverse();
    const late = files.find((file) => file.includes('wsra'))!;
    await client.post('/v1/networks', { name: 'dutch' });
    for (const [index, file] of files.filter((one) => one !== late).entries()) {
      await client.upload('dutch', file);
      if (index === 3)
        await client.send('PUT', `${path}/stations`, readFileSync(join(DUTCH, 'stations.csv')));
    }
    await client.settled('dutch');
    const [before] = await client.series('dutch', 'ROVN');
    expect(before.references).not.toContain('WSRA');

    await client.upload('dutch', late);
    expect(await client.settled('dutch')).toMatchObject({ failed: 0, refused_files: 0 });
    const [after] = await client.series('dutch', 'ROVN');
    expect(after).toMatchObject({ status: 'fixed', revision: before.revision + 1 });
    expect(after.references).toContain('WSRA');
    const expected = await (byProcess ??= processDutchNetwork());
    expect(coordinates(await client.get(`${path}/solutions.csv`))).toEqual(coordinates(expected));

    const everything = () =>
      Promise.all(
        ['DELF', 'EIJS', 'WSRA', 'ZEGV', 'ROVN'].map((id) =>
          client.get(`${path}/stations/${id}/solutions/2021-01-01/revisions`),
        ),
      );
    const revisions = await everything();
    for (const file of files)
      expect(await client.upload('dutch', file)).toMatchObject({ duplicate: true });
    await client.upload('dutch', `copy/${basename(late).toUpperCase()}`, readFileSync(late));
    await client.settled('dutch');
    const counts = (pages: { items: unknown[] }[]) => pages.map(({ items }) => items.length);
    expect(counts(await everything())).toEqual(counts(revisions));
  });

  test('follows an upload through all four services in one trace, and in the logs', async () => {
    const { client } = cluster;
    const files = firstDay();
    const last = files.pop()!;
    await client.createNetwork('traced', simulated.table);
    for (const file of files) await client.upload('traced', file);
    await client.settled('traced');

    const traceId = randomBytes(16).toString('hex');
    const traceparent = `00-${traceId}-${randomBytes(8).toString('hex')}-01`;
    const path = `${networkPath('traced')}/files?name=${basename(last)}`;
    await client.request('POST', path, readFileSync(last), { traceparent });
    await client.settled('traced');

    const chain = await eventually(
      'a chain of spans from statistics up to the upload',
      () => {
        const spans = receiver.spans.filter((span) => span.traceId === traceId);
        const ancestry = (id?: string): string[] => {
          const span = spans.find(({ spanId }) => spanId === id);
          return span ? [...ancestry(span.parentSpanId), span.service] : [];
        };
        return spans
          .map(({ spanId }) => [...new Set(ancestry(spanId))])
          .find((one) => one.length === 5);
      },
      30_000,
    );
    expect(chain).toEqual(['api', ...WORKERS].map((name) => `groundshift-${name}`));
    expect([...receiver.paths]).toEqual(['/v1/traces']);
    for (const { name, process } of cluster.members) {
      expect(
        process.logs().map((line) => line.trace_id),
        name,
      ).toContain(traceId);
      expect(process.stderr).not.toContain(client.key);
    }
  });

  test('ends a job that always fails in `failed`, blocks nothing, and can retry it', async () => {
    const { client } = cluster;
    const path = networkPath('poisoned');
    const store = Store.connect(cluster.database.url);
    onTestFinished(() => store.close());
    await client.createNetwork('poisoned', simulated.table);
    const [{ id }] = await store.sql.rows<{ id: number }>(
      `SELECT max(r.id) AS id FROM series r JOIN stations s ON s.id = station_id WHERE name = 'M001'`,
    );
    await store.sql.run(`ALTER TABLE solutions ADD CONSTRAINT poison CHECK (series_id <> ${id})`);
    for (const file of firstDay()) await client.upload('poisoned', file);

    expect(await client.settled('poisoned')).toMatchObject({ pending: 0, failed: 1 });
    expect(await client.series('poisoned', 'M002')).toMatchObject([{ status: 'fixed' }]);
    const [job] = await client.all(`${path}/failed-jobs`);
    expect(job).toMatchObject({
      service: 'rover-correction',
      subject: expect.stringContaining('M001'),
      reason: expect.stringContaining('poison'),
    });
    expect(await client.get('/metrics')).toContain(
      'groundshift_queue_jobs{queue="rover-correction",state="failed"} 1\n',
    );

    await store.sql.run('ALTER TABLE solutions DROP CONSTRAINT poison');
    expect(await client.post(`${path}/failed-jobs/${job.id}/retry`)).toEqual({ retried: 1 });
    expect(await client.settled('poisoned')).toMatchObject({ failed: 0 });
    expect(await client.series('poisoned', 'M001')).toMatchObject([{ status: 'fixed' }]);
  });

  test('has each worker report its own jobs to Prometheus', async () => {
    const { url } = cluster.members.find(({ name }) => name === 'rover-correction')!;
    const metrics = await (await fetch(`${url}/metrics`)).text();
    for (const line of [
      /^groundshift_job_duration_seconds_count\{queue="rover-correction",outcome="done"\} [1-9]/m,
      /^groundshift_solutions_total\{mode="corrected",status="fixed"\} [1-9]/m,
      /^groundshift_data_latency_seconds_count [1-9]/m,
      /^groundshift_queue_jobs\{queue="ingest",state="waiting"\} 0$/m,
      /^groundshift_queue_oldest_job_age_seconds\{queue="ingest",state="waiting"\} 0$/m,
    ]) {
      expect(metrics).toMatch(line);
    }
  });

  test('loses and repeats nothing when its parts are killed at work', async () => {
    const run = await faultRun(cluster, { ...simulated, victims: VICTIMS[backend], seed: 1 });
    expect(run.fixed).toBeGreaterThanOrEqual(run.stationDays);
    expect(Object.entries(run.damage).filter(([, count]) => count !== 0)).toEqual([]);
  });

  test('keeps a worker that starts while PostgreSQL restarts', async () => {
    const worker = cluster.members.find(({ name }) => name === 'statistics')!;
    await worker.process.stop('SIGKILL');
    await cluster.database.crash();
    worker.start();
    await worker.process.printed(/Waiting for PostgreSQL/);
    await cluster.database.recover();
    await worker.ready();
    await worker.process.printed(/The worker is ready/);
  });

  if (backend === 'redis') {
    test('has a worker not ready while Redis is away', async () => {
      const worker = cluster.members.find(({ name }) => name === 'ingest')!;
      await cluster.redis!.child.stop();
      await eventually('503', async () => (await fetch(`${worker.url}/readyz`)).status === 503);
      expect((await fetch(`${worker.url}/healthz`)).status).toBe(200);
      await cluster.redis!.start();
      await worker.ready();
    });
  }

  test('drains on SIGTERM', async () => {
    const statuses = await Promise.all(cluster.members.map(({ process }) => process.stop()));
    expect(statuses).toEqual([0, 0, 0, 0, 0]);
  });
});
