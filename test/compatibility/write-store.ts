// npx tsx test/compatibility/write-store.ts [--replace]
// Freezes a small store of this version, from simulated data, for every later version to open.
import assert from 'node:assert/strict';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from 'd3-array';
import { format, resolveConfig } from 'prettier';
import {
  RinexObservationWriter,
  writeAntex,
  writeRinexNavigation,
  writeSp3,
} from '@groundshift/formats';
import { formatGpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { thinObservations } from '@groundshift/observations';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { writeStationTable } from '@groundshift/stations';
import {
  type ApiClient,
  eventually,
  groundshift,
  networkPath,
  startServer,
} from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { addPusher } from '../live/pushers.fixture';
import { rtcmOf } from '../sources/loopback.fixture';
import { readContents, storeEnvironment, type StoreRecord, STORES } from './store-contents';

const NETWORK = 'dam';
const ROUTE = networkPath(NETWORK);
const STREAMED = 'slope';
const LIVE_POSITIONS = `${networkPath(STREAMED)}/stations/M001/live?from=2013-04-01`;
/** Enough one-hour sessions for a datum, and then for a displacement to be confirmed. */
const HOURS = 6;
const STEP_HOUR = 3;
/** Slower than the simulator goes, to keep the store small. */
const INTERVAL_S = 120;

const simulation = new Simulation(
  ringScenario(
    { references: 3, monitors: 2, radiusM: 1500 },
    {
      intervalS: 60,
      elevationMaskDeg: 15,
      ionosphere: { level: 'quiet' },
      stations: { M001: { steps: [{ day: STEP_HOUR / 24, enuMm: [40, 0, 0] }] } },
    },
  ),
);
const hours = (first: number, end: number): TimeSpan => ({
  start: simulation.span.start + first * HOUR_S,
  end: simulation.span.start + end * HOUR_S,
});

function observationFile(station: string, span: TimeSpan) {
  const epochs = new Set(range(span.start, span.end, INTERVAL_S));
  const observations = thinObservations(simulation.observe(station, span), epochs);
  const piece = { header: simulation.header(station, span.start), observations };
  const chunks = Array.from(new RinexObservationWriter().write(piece), (one) => Buffer.from(one));
  return Buffer.concat(chunks);
}

async function addData(client: ApiClient) {
  const span = hours(0, HOURS);
  const { ephemerides } = simulation.broadcastOrbits(span);
  await client.upload(NETWORK, 'antennas.atx', writeAntex(simulation.calibrations, []));
  await client.upload(NETWORK, 'navigation.rnx', writeRinexNavigation(ephemerides));
  // A few samples of a later day: enough to hold the stored form of precise orbits.
  const { precise } = simulation.preciseOrbits(hours(60, 63), 0);
  await client.upload(NETWORK, 'precise.sp3', writeSp3(precise.slice(0, 2)));
  for (const { id } of simulation.stations) {
    await client.upload(NETWORK, `${id}.rnx`, observationFile(id, span));
  }
  await client.upload(NETWORK, 'notes.txt', 'This file is refused.\n');
  await client.settled(NETWORK);
}

/** The channel and the source are left off, so that whoever opens the store connects to nothing. */
async function addSettings(client: ApiClient) {
  await client.post(`${ROUTE}/pairs`, { first: 'M001', second: 'M002' });
  await client.post(`${ROUTE}/stations/M002/steps`, { date: '2013-04-02', note: 'New mast' });
  const off = { name: 'Switched off', enabled: false };
  await client.post(`${ROUTE}/sources`, {
    ...off,
    kind: 'ntrip',
    host: '127.0.0.1',
    port: 9,
    mountpoint: 'M002',
    username: 'user',
    password: 'password',
    station: 'M002',
  });
  const axis = { name: 'downstream', azimuth_deg: 120 };
  await client.send('PUT', `${ROUTE}/groups/Crest`, { axis, stations: ['M001', 'M002'] });
  await client.post(
    `${ROUTE}/loads`,
    'Date,Reservoir level (m)\n2013-04-01,431.2\n2013-04-02,431.35\n',
  );
  const receiver = await webhookReceiver();
  const webhook = { kind: 'webhook', url: receiver.url };
  const { id } = await client.post(`${ROUTE}/channels`, { ...off, ...webhook, enabled: true });
  await client.post(`${ROUTE}/channels/${id}/test`);
  await eventually('a delivery', async () => {
    return (await client.all(`${ROUTE}/deliveries?state=delivered`)).length;
  }).finally(receiver.close);
  await client.send('PUT', `${ROUTE}/channels/${id}`, { ...off, ...webhook });
}

/** A second network, whose stations push their data, so that the store holds what streams leave. */
async function addStreams(client: ApiClient) {
  await client.createNetwork(STREAMED, writeStationTable(simulation.stations));
  const pushers = [];
  for (const id of ['R001', 'M001']) {
    const { station, ephemerides, epochs } = rtcmOf(simulation, id, hours(0, 0.5));
    const pusher = await addPusher(client, STREAMED, id);
    await pusher.connect();
    pusher.send(Buffer.concat([station, ephemerides, ...epochs]));
    pushers.push(pusher);
  }
  await eventually('live positions', async () => (await client.all(LIVE_POSITIONS)).length > 0);
  for (const { path, station } of pushers) {
    await client.send('PUT', path, { kind: 'ntrip-push', name: station, station, enabled: false });
  }
  await eventually('the kept bytes', async () => {
    return (await client.all(`${networkPath(STREAMED)}/files`)).length >= pushers.length;
  });
  await client.settled(STREAMED);
}

async function recordAnswers(client: ApiClient) {
  const [alarm] = await eventually('an alarm', async () => {
    const alarms = await client.all(`${ROUTE}/alarms?station=M001`);
    return alarms.length > 0 && alarms;
  });
  await client.post(`${ROUTE}/alarms/${alarm.id}/acknowledge`, { note: 'Seen', by: 'operator' });
  const firstStart = formatGpsTime(simulation.span.start);
  const routes = [
    ...['settings', 'stations', 'pairs', 'files', 'products', 'summary', 'warnings'],
    ...['rules', `alarms/${alarm.id}`, 'channels', 'deliveries', 'sources', 'reprocess'],
    ...['stations/M001/series', 'stations/M001/analysis', 'stations/M001/quality'],
    ...['stations/M002/steps', 'stations/R002/series?mode=dual', 'pairs/M001/M002/series'],
    ...['groups', 'site', 'loads', 'audit', 'movements'],
    `stations/M001/solutions/${firstStart}/revisions`,
  ].map((route) => `${ROUTE}/${route}`);
  return Object.fromEntries(
    await Promise.all(routes.map(async (route) => [route, await client.get(route)])),
  );
}

async function fillStore(url: string) {
  const env = {
    ...storeEnvironment(url),
    GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback',
    GROUNDSHIFT_GRACE_SECONDS: 1,
  };
  const { client, close } = await startServer({ env, args: ['--caster-port', '0'] });
  try {
    await client.createNetwork(NETWORK, writeStationTable(simulation.stations), { session: '1h' });
    await addSettings(client);
    await addData(client);
    await addStreams(client);
    await client.post(`${ROUTE}/reprocess`, { to: formatGpsTime(hours(0, 1).end) });
    await client.settled(NETWORK);
    const { key } = await client.post('/v1/keys', { tenant: 'default', role: 'write' });
    return { key, answers: await recordAnswers(client) };
  } finally {
    await close();
  }
}

const [backup, recordFile] = ['backup', 'json'].map((ending) =>
  join(STORES, `${SOFTWARE_VERSION}.${ending}`),
);
assert.ok(
  !existsSync(backup) || process.argv.includes('--replace'),
  `${backup} exists. Only that of a version which is not released yet may be replaced.`,
);
mkdirSync(STORES, { recursive: true });
const database = await testDatabase();
try {
  const session = hours(HOURS - 1, HOURS);
  const record: StoreRecord = {
    network: NETWORK,
    truth: {
      from: formatGpsTime(session.start),
      to: formatGpsTime(session.end),
      station: 'M001',
      position: simulation.truePosition('M001', session),
    },
    ...(await fillStore(database.url)),
    ...(await readContents(database.url)),
  };
  const { status, stderr } = await groundshift(['backup', backup], {
    env: { DATABASE_URL: database.url },
  });
  assert.equal(status, 0, stderr);
  chmodSync(backup, 0o644);
  const style = { ...(await resolveConfig(recordFile)), parser: 'json' };
  writeFileSync(recordFile, await format(JSON.stringify(record), style));
  console.log(`Wrote ${backup}`, record.rowCounts);
} finally {
  await database.close();
}
