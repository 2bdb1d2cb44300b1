/**
 * One ingest worker with 200 simulated streams at 1 Hz, in real time: its processor time and memory,
 * and the delay from a session's end to its solutions. The data's clock is set back so that an hour
 * ends during the run. It reads /proc, and so needs Linux.
 *
 * Usage: npm run experiment -- streams [STREAMS] [SECONDS]
 */
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { mean, median } from 'd3-array';
import { formatGpsTime, HOUR_S } from '@groundshift/geodesy';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { eventually, networkPath } from '@groundshift/testing';
import { startCluster } from '@groundshift/testing-cluster';
import { cpuOf } from '../bench/process-tree';
import { addSource, LOOPBACK, rtcmOf, scriptedServer, tableOf } from '../sources/loopback.fixture';

const [streams = 200, runS = 1020] = process.argv.slice(2).map(Number);
/** Ten stations make a network, and the networks share their simulated data. */
const LAYOUT = { references: 3, monitors: 7 };
const AFTER_END_S = 90;
const LONGEST_DELAY_S = 240;
const WARM_UP_S = 60;
const SAMPLE_S = 2;
const WINDOWS = 6;

function usageOf(pid: number) {
  const [, residentKb] = /VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))!;
  return { cpuS: cpuOf(pid).ownS, residentMb: Number(residentKb) / 1024 };
}

const scenario = { intervalS: 1, systems: ['G', 'E'] as ['G', 'E'], faults: { gapsPerDay: 0 } };
const simulation = new Simulation(ringScenario(LAYOUT, scenario));
const session = simulation.sessions(HOUR_S)[6];
const span = { start: session.end + AFTER_END_S - runS, end: session.end + AFTER_END_S };
const receivers = await Promise.all(
  simulation.stations.map(async (station) => {
    const rtcm = rtcmOf(simulation, station.id, span);
    const greeting = Buffer.concat([rtcm.station, rtcm.ephemerides]);
    return { ...station, ...rtcm, ...(await scriptedServer((socket) => socket.write(greeting))) };
  }),
);
const networks = Array.from({ length: streams / receivers.length }, (_, index) => `site${index}`);

const cluster = await startCluster({
  backend: 'postgres',
  env: { GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK, GROUNDSHIFT_SETTLE_SECONDS: '' },
});
const { client } = cluster;
const { pid } = cluster.members.find(({ name }) => name === 'ingest')!.process;

/** Seconds from the session's end until each network has a solution for all its monitors. */
async function delayS(network: string, endedMs: number) {
  const expected = new RegExp(`^M\\d+,${formatGpsTime(session.start)},[^,]+,corrected,`, 'gm');
  while (Date.now() - endedMs < LONGEST_DELAY_S * 1000) {
    const table: string = await client.get(`${networkPath(network)}/solutions.csv`);
    if (table.match(expected)?.length === LAYOUT.monitors) return (Date.now() - endedMs) / 1000;
    await sleep(1000);
  }
  return Infinity;
}

try {
  for (const network of networks) {
    await client.createNetwork(network, tableOf(simulation), { session: '1h' });
    for (const { id, port } of receivers) {
      const settings = { kind: 'tcp', name: id, host: LOOPBACK, port, station: id, silence_s: 600 };
      await addSource(client, network, settings);
    }
  }
  await eventually('every stream', () =>
    receivers.every(({ sockets }) => sockets.size === networks.length),
  );

  const beganMs = Date.now();
  const samples = [];
  let delays: Promise<number[]> | undefined;
  for (let second = 0; second < runS; second++) {
    await sleep(Math.max(0, beganMs + 1000 * second - Date.now()));
    for (const { sockets, epochs } of receivers)
      for (const socket of sockets) socket.write(epochs[second]);
    if (second % SAMPLE_S === 0 && second >= WARM_UP_S) samples.push({ second, ...usageOf(pid) });
    if (span.start + second !== session.end) continue;
    delays = Promise.all(networks.map((network) => delayS(network, beganMs + 1000 * second)));
  }

  const perWindow = Math.floor(samples.length / WINDOWS);
  const windows = Array.from({ length: WINDOWS }, (_, at) =>
    samples.slice(at * perWindow, (at + 1) * perWindow + 1),
  );
  console.table(
    windows.map((window) => {
      const [first, last] = [window[0], window[window.length - 1]];
      return {
        seconds: `${first.second}-${last.second}`,
        '% of a core': Math.round((100 * (last.cpuS - first.cpuS)) / (last.second - first.second)),
        'resident MB': Math.round(mean(window, ({ residentMb }) => residentMb)!),
      };
    }),
  );
  const delaysS = (await delays)!;
  const [typical, longest] = [median(delaysS)!, Math.max(...delaysS)].map(Math.round);
  console.log(
    `From the session's end to a network's solutions: median ${typical} s, longest ${longest} s`,
  );

  const counted = async () => {
    const lists = await Promise.all(
      networks.map((name) => client.all(`${networkPath(name)}/sources`)),
    );
    return lists.flat().reduce((sum, { health }) => sum + health.stream.epochs, 0);
  };
  const sent = streams * runS;
  await eventually('the last epochs', async () => (await counted()) === sent, 30_000).catch(
    () => (process.exitCode = 1),
  );
  console.log(`Epochs kept: ${await counted()} of ${sent}`);
} finally {
  await cluster.close();
  for (const receiver of receivers) receiver.close();
}
