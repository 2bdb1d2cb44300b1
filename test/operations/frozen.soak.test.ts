import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startDatabase } from '@groundshift/runtime';
import {
  Child,
  eventually,
  findProgram,
  freePort,
  hasProgram,
  networkPath,
  scratchFolder,
  startRelay,
  startServer,
} from '@groundshift/testing';
import { startCluster, startRedis, type TestCluster } from '@groundshift/testing-cluster';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { becomes, feed, oneDay, readiness, SHORT_LEASE, type Site, solved } from './site.fixture';
import pg from 'pg';

let site: Site;
beforeAll(async () => {
  site = await oneDay();
  return site.remove;
});

describe('a cluster', () => {
  let cluster: TestCluster;
  let heart: Awaited<ReturnType<typeof webhookReceiver>>;

  async function connect() {
    const client = new pg.Client(cluster.database.directUrl).on('error', () => undefined);
    await client.connect();
    onTestFinished(() => client.end());
    return client;
  }

  beforeAll(async () => {
    heart = await webhookReceiver();
    const env = {
      ...SHORT_LEASE,
      GROUNDSHIFT_HEARTBEAT_URL: heart.url,
      GROUNDSHIFT_HEARTBEAT_SECONDS: 0.3,
    };
    cluster = await startCluster({
      backend: 'postgres',
      env,
      workers: ['ingest+reference-residual+statistics', 'rover-correction'],
    });
  });
  afterAll(() => cluster?.close().finally(heart.close));

  test('stops its heartbeat while one service is frozen, and takes it up again', async () => {
    const [, others, rover] = cluster.members;
    await eventually('a heartbeat', () => heart.requests.length > 0);
    const withheld = () =>
      others.process
        .logs()
        .filter(
          ({ name, services }) => name === 'heartbeat' && services?.join() === 'rover-correction',
        ).length;
    const earlier = withheld();
    rover.process.signal('SIGSTOP');
    onTestFinished(() => rover.process.signal('SIGCONT'));
    await eventually('a silence', () => withheld() > earlier + 1);
    const [beats, silences] = [heart.requests.length, withheld()];
    await eventually('a longer silence', () => withheld() > silences + 3);
    expect(heart.requests).toHaveLength(beats);
    rover.process.signal('SIGCONT');
    await eventually('a new heartbeat', () => heart.requests.length > beats);
  });

  test('takes the lock from a worker that froze in its commit, and stores the result once', async () => {
    const { client, members } = cluster;
    const blocker = await connect();
    // The monitor's solution alone waits here, with the network's lock.
    await blocker.query(`
      CREATE FUNCTION wait_for_test() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN PERFORM set_config('lock_timeout', '0', true), pg_advisory_xact_lock_shared(1); RETURN NEW; END $$;
      CREATE TRIGGER wait BEFORE INSERT ON solutions FOR EACH ROW WHEN (NEW.mode = 'corrected')
        EXECUTE FUNCTION wait_for_test();
      SELECT pg_advisory_lock(1)`);
    await feed(client, 'frozen', site);
    await eventually(
      'a commit',
      async () =>
        (await blocker.query('SELECT FROM pg_locks WHERE objid = 1 AND NOT granted')).rowCount,
    );
    members[2].process.signal('SIGSTOP');
    onTestFinished(() => members[2].process.signal('SIGCONT'));
    await blocker.query('SELECT pg_advisory_unlock(1)');
    await cluster.add('rover-correction');
    expect(await solved(client, 'frozen')).toEqual(['fixed 1']);
    members[2].process.signal('SIGCONT');
    await becomes(members[2].url, 200);
    expect(await solved(client, 'frozen')).toEqual(['fixed 1']);
  });

  test('serves other networks while one stays locked, however much waits for that one', async () => {
    const { client } = cluster;
    await feed(client, 'locked', site);
    const blocker = await connect();
    await blocker.query(`BEGIN; SELECT FROM networks WHERE name = 'locked' FOR NO KEY UPDATE`);
    const path = networkPath('locked');
    const requests = Array.from({ length: 15 }, (_, index) => [
      client.request('POST', `${path}/files?name=${index}.txt`, 'text'),
      client.request('POST', `${path}/reprocess`),
    ]).flat();
    await feed(client, 'free', site);
    expect(await solved(client, 'free')).toEqual(['fixed 1']);
    expect(
      new Set((await Promise.all(requests)).map(({ status, body }) => `${status} ${body.code}`)),
    ).toEqual(new Set(['503 network-busy']));
    await blocker.query('ROLLBACK');
    expect(await solved(client, 'locked')).toEqual(['fixed 1']);
  });

  test('goes on when all its connections are cut without being closed', async () => {
    await feed(cluster.client, 'severed', site);
    cluster.database.sever();
    expect(await solved(cluster.client, 'severed')).toEqual(['fixed 1']);
  });

  test('answers that it is not ready while its database is frozen', async () => {
    const [api, worker] = cluster.members;
    cluster.database.freeze();
    onTestFinished(cluster.database.thaw);
    await Promise.all([api, worker].map(({ url }) => becomes(url, 503)));
    expect((await cluster.client.request('GET', '/v1/networks')).status).toBe(503);
    cluster.database.thaw();
    await Promise.all([api, worker].map(({ url }) => becomes(url, 200)));
  });
});

async function serveAndSolve(env: object) {
  const server = await startServer({ env });
  onTestFinished(server.close);
  await feed(server.client, 'site', site);
  expect(await solved(server.client, 'site')).toEqual(['fixed 1']);
  expect(await readiness(server.url)).toBe(200);
}

test('serve works with `options` in its DATABASE_URL', async () => {
  const database = await startDatabase({});
  onTestFinished(database.stop);
  await serveAndSolve({ DATABASE_URL: `${database.url}?options=-c%20work_mem%3D8MB` });
});

test.runIf(hasProgram('pgbouncer'))('serve works behind PgBouncer in session mode', async () => {
  const database = await startDatabase({});
  onTestFinished(database.stop);
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  const url = new URL(database.url);
  const port = await freePort();
  const settings = `[databases]
postgres = host=127.0.0.1 port=${url.port} user=${url.username} password=${url.password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = session
default_pool_size = 60
ignore_startup_parameters = options
${process.getuid() === 0 ? 'user = nobody' : ''}`;
  writeFileSync(join(path, 'pgbouncer.ini'), settings);
  const bouncer = new Child(findProgram('pgbouncer'), [join(path, 'pgbouncer.ini')]);
  onTestFinished(() => void bouncer.stop('SIGKILL'));
  await bouncer.printed(/process up/);
  url.port = String(port);
  await serveAndSolve({ DATABASE_URL: url.href });
});

test.runIf(hasProgram('redis-server'))(
  'serve follows a failover of Redis, and is not ready without it',
  async () => {
    const [old, next] = await Promise.all([startRedis(), startRedis()]);
    let master = old;
    const address = await startRelay(() => master.port);
    onTestFinished(() => Promise.all([address, old, next].map((one) => one.close())));
    const server = await startServer({
      env: { ...SHORT_LEASE, REDIS_URL: `redis://127.0.0.1:${address.port}` },
    });
    onTestFinished(server.close);
    await becomes(server.url, 200);

    master = next;
    const admin = new Redis(old.url);
    await admin.replicaof('127.0.0.1', next.port).finally(() => admin.disconnect());
    await feed(server.client, 'site', site);
    expect(await solved(server.client, 'site')).toEqual(['fixed 1']);

    await next.child.stop();
    await becomes(server.url, 503);
    await next.start();
    await becomes(server.url, 200);
  },
);
