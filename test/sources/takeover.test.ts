import { expect, onTestFinished, test } from 'vitest';
import { DAY_S, formatGpsTime, fromUtc, spanAround } from '@groundshift/geodesy';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { Store } from '@groundshift/store';
import { eventually } from '@groundshift/testing';
import { startCluster } from '@groundshift/testing-cluster';
import { addSource, LOOPBACK, rtcmOf, scriptedServer, tableOf } from './loopback.fixture';

const STREAM_S = 240;

test('with the default lease, killing the owner of a stream loses at most 60 s of it', async () => {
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
  const owner = cluster.members.find(({ process }) => before.worker?.includes(`:${process.pid}:`));
  await owner!.process.stop('SIGKILL');
  const killedAt = fromUtc(new Date());

  const after = await source.until(
    ({ stream }) => stream!.last_epoch! > formatGpsTime(killedAt + 1),
  );
  const { lostS } = await eventually('the data after the gap', async () => {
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
});
