import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'vitest';
import { DAY_S, formatGpsTime, fromUtc, HOUR_S, spanAround } from '@groundshift/geodesy';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { Store } from '@groundshift/store';
import { startCluster } from '@groundshift/testing-cluster';
import {
  addSource,
  LOOPBACK,
  patiently,
  rtcmOf,
  scriptedServer,
  tableOf,
} from './loopback.fixture';

const STREAM_S = 240;
/** The worst moment to die is just before storing. */
const UNTIL_NEXT_STORE_MS = 7000;

test.concurrent(
  'with the default lease, killing the owner of a stream loses at most 60 s of it',
  async ({ expect, onTestFinished }) => {
    const env = { GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK };
    const cluster = await startCluster({ backend: 'postgres', workers: ['ingest', 'ingest'], env });
    const store = Store.connect(cluster.database.url);
    onTestFinished(async () => void (await store.close().then(cluster.close)));

    const start = Math.floor(fromUtc(new Date()));
    const scenario = {
      start: formatGpsTime(spanAround(start, DAY_S).start).slice(0, 10),
      days: 2,
      intervalS: 1,
      faults: { gapsPerDay: 0 },
    };
    const simulation = new Simulation(ringScenario({ references: 0, monitors: 1 }, scenario));
    const { epochs } = rtcmOf(simulation, 'M001', { start, end: start + STREAM_S });
    const receiver = await scriptedServer(() => undefined);
    let [sent, mostClients] = [0, 0];
    const sending = setInterval(() => {
      mostClients = Math.max(mostClients, receiver.sockets.size);
      for (; sent < STREAM_S && start + sent <= fromUtc(new Date()); sent++) {
        for (const socket of receiver.sockets) socket.write(epochs[sent]);
      }
    }, 100);
    onTestFinished(receiver.close);
    onTestFinished(() => clearInterval(sending));

    await cluster.client.createNetwork('site', tableOf(simulation));
    const settings = {
      kind: 'tcp',
      name: 'M001',
      host: LOOPBACK,
      port: receiver.port,
      station: 'M001',
    };
    const source = await addSource(cluster.client, 'site', settings);
    const before = await source.until(({ stream }) => stream?.epochs);
    await patiently('a stored block', () => store.sql.run('SELECT 1 FROM epoch_blocks'));
    await sleep(UNTIL_NEXT_STORE_MS);
    const owner = cluster.members.find(({ process }) =>
      before.worker?.includes(`:${process.pid}:`),
    );
    await owner!.process.stop('SIGKILL');
    const killedAt = fromUtc(new Date());

    const after = await source.until(
      ({ stream }) => stream!.last_epoch! > formatGpsTime(killedAt + 1),
    );
    const { lostS } = await patiently('the data after the gap', async () => {
      const [gap] = await store.sql.rows<{ lostS: number }>(
        `SELECT min(first_time) - (SELECT max(last_time) FROM epoch_blocks WHERE first_time < $1) - 1 AS "lostS"
       FROM epoch_blocks WHERE first_time >= $1 HAVING count(*) > 0`,
        [killedAt],
      );
      return gap;
    });
    console.log(`Lost to a killed worker: ${lostS} s`);
    expect(lostS).toBeGreaterThan(0);
    expect(lostS).toBeLessThanOrEqual(60);
    expect(after).toMatchObject({ state: 'working', stream: { connections: 2 } });
    expect(after.worker).not.toBe(before.worker);
    expect(mostClients).toBe(1);
  },
);

test.concurrent(
  'what comes while the database is down is stored when it is back',
  async ({ expect, onTestFinished }) => {
    const env = {
      GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK,
      GROUNDSHIFT_LEASE_SECONDS: '2',
      GROUNDSHIFT_GRACE_SECONDS: '1',
    };
    const { client, database, close } = await startCluster({
      backend: 'postgres',
      workers: ['ingest'],
      env,
    });
    onTestFinished(async () => void (await close()));
    const simulation = new Simulation(
      ringScenario({ references: 0, monitors: 1 }, { faults: { gapsPerDay: 0 } }),
    );
    const { ephemerides, epochs } = rtcmOf(simulation, 'M001', simulation.sessions(HOUR_S)[6]);
    const receiver = await scriptedServer((socket) =>
      socket.write(Buffer.concat([ephemerides, epochs[0]])),
    );
    onTestFinished(receiver.close);
    await client.createNetwork('site', tableOf(simulation), { session: '1h' });
    const settings = {
      kind: 'tcp',
      name: 'M001',
      host: LOOPBACK,
      port: receiver.port,
      station: 'M001',
      silence_s: 600,
    };
    const source = await addSource(client, 'site', settings);
    await source.until(({ stream }) => stream?.epochs);

    await database.crash();
    for (const epoch of epochs.slice(1)) {
      for (const socket of receiver.sockets) socket.write(epoch);
      await sleep(30);
    }
    await database.recover();

    await patiently('every epoch', async () => {
      const { body } = await client.request('GET', '/v1/networks/site/stations/M001/quality');
      return body.items?.[0]?.epochs === epochs.length;
    });
    expect(await source.health()).toMatchObject({ state: 'working', stream: { connections: 1 } });
  },
);
