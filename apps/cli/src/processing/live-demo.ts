import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from 'd3-array';
import type { Alarm } from '@groundshift/alarms';
import {
  DAY_S,
  formatGpsDate,
  formatGpsTime,
  fromUtc,
  type GpsTime,
  HOUR_S,
  spanAround,
  type TimeSpan,
} from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import { nanshaScenario, Simulation } from '@groundshift/simulation';
import { setLogLevel } from '@groundshift/telemetry';
import type { AddressOptions } from '../options/address-options';
import { play } from '../replay/play';
import { PushingReceiver } from '../replay/pushing-receiver';
import { RemoteNetwork } from '../replay/remote-network';
import { EphemerisSchedule, StationFeed } from '../replay/station-feed';
import { runServer } from '../service/run-server';

const NETWORK = 'demo-live';
const INTERVAL_S = 10;
/** Sent at once, so that the monitors are fixed and the charts filled when the page opens. */
const HISTORY_S = HOUR_S;
const LENGTH_S = 12 * HOUR_S;
/** Time to open the page. */
const SLIDE_AFTER_S = 90;
const SLIDE_MM: [number, number, number] = [80, 0, -50];
const SIMULATED_AT_ONCE_S = 600;
const ALARM_POLL_MS = 1000;

function simulationOf(span: TimeSpan, slideTime: GpsTime): Simulation {
  const { start } = spanAround(span.start, DAY_S);
  const steps = [{ day: (slideTime - start) / DAY_S, enuMm: SLIDE_MM }];
  return new Simulation(
    nanshaScenario({
      start: formatGpsDate(start),
      days: 2,
      intervalS: INTERVAL_S,
      systems: ['G', 'E'],
      faults: { gapsPerDay: 0 },
      stations: { GD07: { steps } },
    }),
  );
}

function* piecesOf(
  simulation: Simulation,
  id: string,
  span: TimeSpan,
): Generator<ObservationPiece> {
  for (const start of range(span.start, span.end, SIMULATED_AT_ONCE_S)) {
    yield* simulation.pieces(id, { start, end: start + SIMULATED_AT_ONCE_S });
  }
}

async function printAlarms(network: RemoteNetwork, signal: AbortSignal): Promise<void> {
  const told = new Set<string>();
  while (await sleep(ALARM_POLL_MS, true, { signal }).catch(() => false)) {
    for (const { id, level, message } of await network.list<Alarm>('/alarms')) {
      if (!told.has(id)) console.log(`Alarm (${level}): ${message}`);
      told.add(id);
    }
  }
}

async function streamDemo(network: RemoteNetwork, key: string, signal: AbortSignal): Promise<void> {
  const now = fromUtc(new Date());
  const { start } = spanAround(now - HISTORY_S, SIMULATED_AT_ONCE_S);
  const span = { start, end: start + LENGTH_S };
  const slideTime = spanAround(now + SLIDE_AFTER_S, INTERVAL_S).start;
  const simulation = simulationOf(span, slideTime - INTERVAL_S / 2);
  const before = { start, end: start + INTERVAL_S };
  const rows = simulation.stations.map(({ id, role }) =>
    [id, role, ...simulation.truePosition(id, before)].join(),
  );
  await network.create({ simulated: true });
  await network.send('PUT', '/stations', ['id,role,x,y,z', ...rows].join('\n'));
  const schedule = new EphemerisSchedule(simulation.broadcastOrbits(span).ephemerides);
  const receivers: PushingReceiver[] = [];
  for (const { id } of simulation.stations) {
    const feed = new StationFeed(id, piecesOf(simulation, id, span), schedule);
    receivers.push(await PushingReceiver.add(network, feed));
  }
  console.log(
    'SIMULATED data: the Nansha layout, pushed as live RTCM by four references and two L1 monitors.\n' +
      `GD07 slides ${SLIDE_MM[0]} mm east and ${-SLIDE_MM[2]} mm down at ${formatGpsTime(slideTime).slice(11, 19)} GPS time, in ${SLIDE_AFTER_S} s.\n` +
      `Watch it at ${network.server}/#/networks/${NETWORK}/live with the key ${key}\n` +
      'Ctrl-C ends it, and nothing is kept.',
  );
  await Promise.all([
    play(receivers, { speed: 1, from: fromUtc(new Date()), signal }),
    printAlarms(network, signal),
  ]);
}

/** A server with a store of its own, and a simulated network that streams to it until Ctrl-C. */
export async function runLiveDemo(options: AddressOptions): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'groundshift-live-demo-'));
  const key = `demo-${randomUUID()}`;
  // Whatever database is configured is somebody's real one.
  Object.assign(process.env, { DATABASE_URL: '', REDIS_URL: '', GROUNDSHIFT_ADMIN_KEY: key });
  process.env.LOG_LEVEL ||= 'warn';
  if (process.env.LOG_LEVEL === 'warn') setLogLevel('warn');
  try {
    await runServer(
      'serve',
      { ...options, casterPort: 0, dataDir: join(folder, 'data') },
      (url, signal) => streamDemo(new RemoteNetwork(url, key, NETWORK), key, signal),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
