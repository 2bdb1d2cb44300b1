/**
 * `serve` with simulated receivers that push GPS and Galileo at 1 Hz in real time. Every monitor steps
 * once, and another network is reprocessed without pause during the second half. It prints the delay
 * from sending the deciding epoch to the webhook, the CPU, the memory and the bytes stored. It reads
 * /proc, and so needs Linux.
 *
 * Usage: npm run experiment -- live-load [STREAMS] [MINUTES] [postgres|redis] [HOURS_OF_HISTORY]
 */
import { readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { max, mean, quantile, range, rollup, sum } from 'd3-array';
import pg from 'pg';
import { RinexObservationWriter, writeRinexNavigation } from '@groundshift/formats';
import { DAY_S, formatGpsTime, HOUR_S, parseGpsTime } from '@groundshift/geodesy';
import { EpochThinner } from '@groundshift/observations';
import { RtcmEncoder } from '@groundshift/receiver-logs';
import { startDatabase } from '@groundshift/runtime';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { eventually, networkPath, startServer } from '@groundshift/testing';
import { startRedis } from '@groundshift/testing-cluster';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { cpuOf, familyCpuS } from '../bench/process-tree';
import { addPusher } from '../live/pushers.fixture';
import { LOOPBACK, tableOf } from '../sources/loopback.fixture';

const [streams = '200', minutes = '20', backend = 'postgres', history = '3.5'] =
  process.argv.slice(2);
const runS = Math.round(60 * Number(minutes));
/** Ten stations make a network, and the networks share their simulated data. */
const LAYOUT = { references: 3, monitors: 7 };
const STEP_MM = [60, 0, 0] as [number, number, number];
const WINDOWS = 6;
/** Shorter than the default, so that the history's hours are filed away before the timing begins. */
const GRACE_S = 30;
const LONGEST_CATCH_UP_MS = 600_000;

// The run passes a whole hour, so that its bytes are joined into files and its blocks are sealed.
const startS = 14 * HOUR_S - 60 * Math.round(runS / 180);
const stepsS = range(LAYOUT.monitors).map((at) =>
  Math.round(((at + 0.5) * (runS - 30)) / LAYOUT.monitors),
);
const steps = stepsS.map((afterS, at) => [
  `M00${at + 1}`,
  { steps: [{ day: (startS + afterS - 0.5) / DAY_S, enuMm: STEP_MM }] },
]);
const scenario = {
  systems: ['G', 'E'] as ['G', 'E'],
  faults: { gapsPerDay: 0 },
  stations: Object.fromEntries(steps),
};
const simulation = new Simulation(ringScenario(LAYOUT, { ...scenario, intervalS: 1 }));
const start = simulation.span.start + startS;
const first = start - Math.round((Number(history) * HOUR_S) / 600) * 600;

/** The history fills the trailing windows. It is thinned as they would thin it, and sent at once. */
const receivers = simulation.stations.map(({ id }) => {
  const [encoder, thinner] = [new RtcmEncoder(), new EpochThinner(10)];
  const framesOf = (observations: ReturnType<Simulation['observe']>) =>
    [...encoder.epochs(observations)].map(({ bytes }) => bytes);
  const { ephemerides } = simulation.broadcastOrbits({ start: first, end: start + runS });
  const past = Buffer.concat([
    encoder.station(simulation.header(id, first)),
    ...ephemerides.map((ephemeris) => encoder.ephemeris(ephemeris)),
    ...range(first, start, 600).flatMap((from) =>
      framesOf(thinner.thin(simulation.observe(id, { start: from, end: from + 600 }))),
    ),
  ]);
  return { id, past, epochs: framesOf(simulation.observe(id, { start, end: start + runS })) };
});
const networks = range(Math.ceil(Number(streams) / receivers.length)).map((at) => `site${at}`);
const streamCount = networks.length * receivers.length;

const redis = backend === 'redis' ? await startRedis() : undefined;
const server = await startServer({
  args: ['--caster-port', '0'],
  env: {
    GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK,
    GROUNDSHIFT_SETTLE_SECONDS: '',
    GROUNDSHIFT_THREADS: '',
    GROUNDSHIFT_GRACE_SECONDS: GRACE_S,
    REDIS_URL: redis?.url ?? '',
  },
});
const { client } = server;
const heard: {
  atMs: number;
  alarm: { kind: string; station: string; detected: string; since: string };
}[] = [];
const hook = await webhookReceiver(0, (response) => {
  heard.push({ atMs: Date.now(), alarm: JSON.parse(hook.requests.at(-1)!.body).alarm });
  response.end();
});

const sudden = () => heard.filter(({ alarm }) => alarm.kind === 'sudden-movement');

async function addArchive() {
  const archive = new Simulation(
    ringScenario({ references: 3, monitors: 12 }, { days: 3, systems: ['G', 'E'] }),
  );
  await client.createNetwork('archive', tableOf(archive));
  await client.upload(
    'archive',
    'orbits.rnx',
    writeRinexNavigation(archive.broadcastOrbits(archive.span).ephemerides),
  );
  for (const [at, day] of archive.sessions().entries()) {
    for (const { id } of archive.stations) {
      const rinex = Buffer.concat([
        ...new RinexObservationWriter().write(archive.pieces(id, day)[0]),
      ]);
      await client.upload('archive', `${id}-${at}.rnx`, rinex);
    }
  }
  await client.settled('archive', LONGEST_CATCH_UP_MS);
}

async function reprocessUntil(endMs: number) {
  let runs = 0;
  for (; Date.now() < endMs; runs++) {
    await client.post(`${networkPath('archive')}/reprocess`, { reread: true });
    await client.settled('archive', LONGEST_CATCH_UP_MS);
  }
  return runs;
}

function usage() {
  const { pid } = server.process;
  const postgres = parseInt(
    readFileSync(join(server.dataDir, 'postgres', 'postmaster.pid'), 'utf8'),
  );
  const [, residentKb] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))!;
  const storesS = familyCpuS(postgres) + (redis ? familyCpuS(redis.child.pid) : 0);
  return {
    atS: Date.now() / 1000,
    serveS: cpuOf(pid).ownS,
    storesS,
    residentMb: Number(residentKb) / 1024,
    load: loadavg()[0],
  };
}

async function printBytes() {
  const database = await startDatabase({ dataDirectory: server.dataDir });
  const connection = new pg.Client(database.url);
  await connection.connect();
  const {
    rows: [stored],
  } = await connection.query(
    `SELECT (SELECT sum(length(bytes))::float8 / sum(epochs) FROM epoch_blocks b JOIN recordings r ON r.id = recording_id
         WHERE file_id IS NULL AND epochs >= 60 AND grid->>'intervalS' = '1' AND b.first_time >= $1) AS block,
       (SELECT sum(length(bytes))::float8 / sum(size_bytes) FROM files JOIN file_chunks ON file_id = id WHERE stream IS NOT NULL) AS packing,
       (SELECT pg_total_relation_size('live_positions')::float8 / count(*) FROM live_positions) AS position`,
    [start],
  );
  await connection.end().then(() => database.stop());
  const sentPerEpoch = mean(receivers, ({ epochs }) => mean(epochs, ({ length }) => length))!;
  const megabytes = (perSecond: number) => `${((perSecond * DAY_S) / 1e6).toFixed(1)} MB`;
  console.log(
    `For each stream and day: ${megabytes(sentPerEpoch)} sent, ${megabytes(sentPerEpoch * stored.packing)} kept as files, ` +
      `${megabytes(stored.block)} of epoch blocks; for a monitor, ${megabytes(stored.position / 10)} of live positions`,
  );
}

try {
  await addArchive();
  const pushers = [];
  for (const network of networks) {
    await client.createNetwork(network, tableOf(simulation));
    await client.post(`${networkPath(network)}/channels`, {
      kind: 'webhook',
      name: 'hook',
      url: hook.url,
    });
    for (const receiver of receivers) {
      const pusher = await addPusher(client, network, receiver.id);
      await pusher.connect();
      pushers.push({ pusher, receiver });
    }
    for (const { pusher, receiver } of pushers.slice(-receivers.length)) pusher.send(receiver.past);
  }
  for (const network of networks) {
    const isSolved = async () => {
      const live = await client.all(`${networkPath(network)}/live`);
      const solved = live.filter(({ solved_until }) => solved_until === formatGpsTime(start - 10));
      return solved.length === LAYOUT.monitors || sleep(1000, false);
    };
    await eventually(`the history of ${network}`, isSolved, LONGEST_CATCH_UP_MS);
    await client.settled(network, LONGEST_CATCH_UP_MS);
  }
  await sleep(1000 * GRACE_S);
  for (const network of networks) await client.settled(network, LONGEST_CATCH_UP_MS);
  console.log(`${streamCount} streams for ${minutes} minutes, with the queues in ${backend}`);

  const beganMs = Date.now();
  const sentAtMs: number[] = [];
  const samples: ReturnType<typeof usage>[] = [];
  let reprocessed: Promise<number> | undefined;
  for (let second = 0; second < runS; second++) {
    await sleep(Math.max(0, beganMs + 1000 * second - Date.now()));
    sentAtMs.push(Date.now());
    for (const { pusher, receiver } of pushers) pusher.send(receiver.epochs[second]);
    samples.push(usage());
    if (second === Math.floor(runS / 2)) reprocessed = reprocessUntil(beganMs + 1000 * runS);
  }
  const expected = networks.length * LAYOUT.monitors;
  await eventually('every alarm', () => sudden().length >= expected, 60_000).catch(
    () => (process.exitCode = 1),
  );

  const perWindow = Math.floor(runS / WINDOWS);
  console.table(
    range(WINDOWS).map((at) => {
      const window = samples.slice(at * perWindow, (at + 1) * perWindow + 1);
      const percent = (part: 'serveS' | 'storesS') =>
        (100 * (window.at(-1)![part] - window[0][part])) / (window.at(-1)!.atS - window[0].atS);
      return {
        reprocessing: at >= WINDOWS / 2,
        'serve, % of a core': Math.round(percent('serveS')),
        'stores, % of a core': Math.round(percent('storesS')),
        'both, for each stream': Number(
          ((percent('serveS') + percent('storesS')) / streamCount).toFixed(2),
        ),
        'resident MB': Math.round(mean(window, ({ residentMb }) => residentMb)!),
        'load average': Number(mean(window, ({ load }) => load)!.toFixed(1)),
      };
    }),
  );
  const delays = sudden().map(({ atMs, alarm }) => {
    const second = parseGpsTime(alarm.detected)! - start;
    return { isBusy: second >= runS / 2, delayS: (atMs - sentAtMs[second]) / 1000 };
  });
  for (const isBusy of [false, true]) {
    const own = delays.filter((one) => one.isBusy === isBusy).map(({ delayS }) => delayS);
    const [typical, most] = [0.5, 0.95].map((share) => quantile(own, share)?.toFixed(1));
    console.log(
      `${own.length} alarms ${isBusy ? 'during' : 'without'} reprocessing: median ${typical} s, 95% ${most} s, longest ${max(own)?.toFixed(1)} s`,
    );
  }
  console.log(
    `${await reprocessed} runs of reprocessing; for ${expected} steps, these notices:`,
    rollup(
      heard,
      ({ length }) => length,
      ({ alarm }) => `${alarm.kind} ${alarm.station}`,
    ),
  );
  const failed = await Promise.all(
    networks.map((name) => client.get(`${networkPath(name)}/status`)),
  );
  console.log(`${sum(failed, (status) => status.failed)} failed jobs`);
  await printBytes();
} finally {
  await server.close();
  await redis?.child.stop();
  hook.close();
}
