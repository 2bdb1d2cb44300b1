import { randomUUID } from 'node:crypto';
import { describe, afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { mean } from 'd3-array';
import { DAY_S, formatGpsTime, HOUR_S, parseGpsTime } from '@groundshift/geodesy';
import { packOrbitDays, unpackOrbits } from '@groundshift/orbits';
import { RtcmEncoder } from '@groundshift/receiver-logs';
import { ringScenario, Simulation } from '@groundshift/simulation';
import { Store } from '@groundshift/store';
import { eventually, networkPath } from '@groundshift/testing';
import {
  availableBackends,
  startCluster,
  type TestCluster,
  WORKERS,
} from '@groundshift/testing-cluster';
import { LivePruningRoutine } from '../../apps/statistics/src/live-pruning.routine';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { LOOPBACK, rtcmOf, tableOf } from '../sources/loopback.fixture';
import { addPusher, followEvents, type Pusher } from './pushers.fixture';

const START_S = 6 * HOUR_S;
const INTERVAL_S = 30;
/** The minute at which each monitor steps 60 mm east. M008 never does. */
const STEP_MINUTES = {
  M001: 70,
  M002: 80,
  M003: 90,
  M004: 100,
  M005: 110,
  M006: 125,
  M009: 220,
  M007: 300,
};
const FAULTS = [...WORKERS, 'database'];

const steps = Object.entries(STEP_MINUTES).map(([id, minute]) => [
  id,
  { steps: [{ day: (START_S + 60 * minute - 1) / DAY_S, enuMm: [60, 0, 0] }] },
]);
const simulation = new Simulation(
  ringScenario(
    { references: 3, monitors: 9 },
    { systems: ['G', 'E'], faults: { gapsPerDay: 0 }, stations: Object.fromEntries(steps) },
  ),
);
const span = {
  start: simulation.span.start + START_S,
  end: simulation.span.start + START_S + 9 * HOUR_S,
};
const timeAt = (minute: number) => span.start + 60 * minute;

describe.each(availableBackends())('a cluster with its queues in %s', (backend) => {
  const path = networkPath('site');
  const pushers: Pusher[] = [];
  const rtcm = new Map<string, ReturnType<typeof rtcmOf>>();
  const muted = new Set<string>();
  let cluster: TestCluster;
  let hook: Awaited<ReturnType<typeof webhookReceiver>>;
  let stream: Awaited<ReturnType<typeof followEvents>>;
  let sentMinutes = 0;

  /** Sends all epochs before a minute. A receiver that has been cut off connects anew first. */
  async function sendUntil(minute: number) {
    const [from, to] = [sentMinutes, minute].map((one) => (60 * one) / INTERVAL_S);
    const sending = pushers.filter(({ station }) => !muted.has(station));
    for (const pusher of sending) if (!pusher.isConnected) await pusher.connect();
    for (const pusher of sending) {
      const { station, ephemerides, epochs } = rtcm.get(pusher.station)!;
      const date = new RtcmEncoder().date(timeAt(sentMinutes));
      pusher.send(
        Buffer.concat([station, epochs[from], date, ephemerides, ...epochs.slice(from + 1, to)]),
      );
    }
    sentMinutes = minute;
  }

  async function solveUntil(minute: number) {
    await sendUntil(minute);
    const last = formatGpsTime(timeAt(minute) - INTERVAL_S);
    const isSolved = async () => {
      const {
        status,
        body: { items = [] },
      } = await cluster.client.request('GET', `${path}/live`);
      expect([200, 503]).toContain(status);
      const monitors = items.filter(
        ({ role, station }) => role === 'monitor' && !muted.has(station),
      );
      return monitors.length > 0 && monitors.every(({ solved_until }) => solved_until === last);
    };
    await cluster.unlessOneDies(eventually(`minute ${minute} to be solved`, isSolved));
    await cluster.client.settled('site');
  }

  const notices = (kind: string, station: string) =>
    hook.requests
      .map(({ body }) => JSON.parse(body))
      .filter(({ alarm }) => alarm.kind === kind && alarm.station === station);
  const noticeOf = async (kind: string, station: string) =>
    (await eventually(`${kind} at ${station}`, () => notices(kind, station).at(0))).alarm;
  const positionsOf = (station: string, from: number, to: number) =>
    cluster.client.all(
      `${path}/stations/${station}/live?from=${formatGpsTime(timeAt(from))}&to=${formatGpsTime(timeAt(to))}`,
    );

  beforeAll(async () => {
    hook = await webhookReceiver();
    const env = {
      GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK,
      GROUNDSHIFT_LEASE_SECONDS: '10',
      GROUNDSHIFT_CASTER_PORT: '0',
    };
    cluster = await startCluster({ backend, env });
    await cluster.client.createNetwork('site', tableOf(simulation));
    await cluster.client.post(`${path}/channels`, { kind: 'webhook', name: 'hook', url: hook.url });
    for (const { id } of simulation.stations) {
      rtcm.set(id, rtcmOf(simulation, id, span));
      pushers.push(await addPusher(cluster.client, 'site', id));
    }
    stream = await followEvents(cluster.client, 'site');
  });

  afterAll(async () => {
    stream?.close();
    for (const pusher of pushers) pusher.close();
    await cluster?.close();
    hook?.close();
  });

  test('epochs that come one by one are fixed, with no later data, while the session is open', async () => {
    await solveUntil(60);
    for (const minute of [60.5, 61, 61.5]) await solveUntil(minute);
    const positions = await positionsOf('M008', 60, 62);
    expect(positions).toHaveLength(3);
    const truth = simulation.truePosition('M008', span);
    for (const { time, data_until, mode, status, x_m, y_m, z_m } of positions) {
      expect({ data_until, mode, status }).toEqual({
        data_until: time,
        mode: 'corrected',
        status: 'fixed',
      });
      expect(Math.hypot(x_m - truth[0], y_m - truth[1], z_m - truth[2])).toBeLessThan(0.03);
    }
    expect(await cluster.client.series('site', 'M008')).toEqual([]);
    expect(await cluster.client.all(`${path}/stations/M008/epochs`)).toEqual(
      (await positionsOf('M008', 0, 62)).map((one) => ({ ...one, data_until: undefined })),
    );
  });

  test.each(FAULTS)('a step is an alarm although %s dies as it happens', async (fault) => {
    const [station, minute] = Object.entries(STEP_MINUTES)[FAULTS.indexOf(fault)];
    await solveUntil(minute - 1);
    const member = cluster.members.find(({ name }) => name === fault);
    // What a killed ingest worker has not stored is lost, so there the step may lie in a gap.
    await sendUntil(minute + (fault === 'ingest' ? 0.5 : 2));
    // Wherever this finds the work, the outcome must be the same.
    await eventually(
      'the step to be under way',
      async () => fault === 'ingest' || (await cluster.client.get(`${path}/status`)).pending > 0,
      2000,
    ).catch(() => undefined);
    if (member) {
      await member.process.stop('SIGKILL');
      member.start();
      await member.ready();
    } else {
      await cluster.database.crash();
      await cluster.database.recover();
    }
    await solveUntil(minute + 7);
    const { since, detected, value } = await noticeOf('sudden-movement', station);
    expect(parseGpsTime(since)! - timeAt(minute)).toBeGreaterThanOrEqual(0);
    expect(parseGpsTime(detected)! - timeAt(minute)).toBeLessThanOrEqual(60);
    expect(Math.abs(value - 60)).toBeLessThan(15);
  });

  test('a station that falls silent is known in minutes, and its step is found when it returns', async () => {
    await solveUntil(120);
    muted.add('M006');
    await solveUntil(130);
    expect(await noticeOf('silent-stream', 'M006')).toMatchObject({
      level: 'warning',
      unit: 'min',
    });
    muted.clear();
    await solveUntil(150);
    const { since, value } = await noticeOf('sudden-movement', 'M006');
    expect(since).toBe(formatGpsTime(timeAt(130)));
    expect(Math.abs(value - 60)).toBeLessThan(15);
    await eventually(
      'the silence to clear',
      () => notices('silent-stream', 'M006').at(-1).alarm.state === 'cleared',
    );
  });

  test('without its master, the network goes on in `direct` and makes no step', async () => {
    muted.add('R001');
    await solveUntil(165);
    muted.clear();
    await solveUntil(210);
    const parts = await Promise.all(
      [145, 151, 205].map((from) => positionsOf('M008', from, from + 5)),
    );
    expect(parts.map((part) => [part.length, ...new Set(part.map(({ mode }) => mode))])).toEqual([
      [10, 'corrected'],
      [10, 'direct'],
      [10, 'corrected'],
    ]);
    const change = (axis: string) =>
      mean(parts[1], (one) => one[axis])! - mean(parts[0], (one) => one[axis])!;
    expect(Math.hypot(change('east_mm'), change('north_mm'))).toBeLessThan(12);
  });

  test('a step in an outage of all streams is found once the references have fixed again', async () => {
    await solveUntil(218);
    sentMinutes = 225;
    await solveUntil(270);
    const { since, value } = await noticeOf('sudden-movement', 'M009');
    expect(since).toBe(formatGpsTime(timeAt(225)));
    expect(Math.abs(value - 60)).toBeLessThan(15);
  });

  test('a step is found after an outage that is longer than the window', async () => {
    muted.add('M007');
    await solveUntil(490);
    muted.clear();
    await solveUntil(540);
    const { since, value } = await noticeOf('sudden-movement', 'M007');
    expect(since).toBe(formatGpsTime(timeAt(490)));
    expect(Math.abs(value - 60)).toBeLessThan(15);
  });

  test("each step is one alarm, told once, also after the session's own solution", async () => {
    for (const { path: source, station } of pushers) {
      await cluster.client.send('PUT', source, {
        kind: 'ntrip-push',
        name: station,
        station,
        enabled: false,
      });
    }
    await eventually(
      'the session',
      async () => (await cluster.client.series('site', 'M008')).length > 0,
    );
    expect(await cluster.client.settled('site')).toMatchObject({ failed: 0 });
    const alarms = (await cluster.client.all(`${path}/alarms`)).filter(
      ({ kind }) => kind === 'sudden-movement',
    );
    expect(alarms.map(({ station, state }) => [station, state]).sort()).toEqual(
      Object.keys(STEP_MINUTES)
        .map((id) => [id, 'open'])
        .sort(),
    );
    for (const station of Object.keys(STEP_MINUTES)) {
      // A worker that dies between sending and noting it sends again, under the same id.
      const opened = notices('sudden-movement', station).filter(({ event }) =>
        /opened/.test(event),
      );
      expect(new Set(opened.map((notice) => JSON.stringify(notice))).size).toBe(1);
    }
  });

  test('the event stream has told it all in order, and resumes after any event', async () => {
    await eventually('the solutions', () =>
      stream.of('solutions').some(({ items }) => items.some(({ station }) => station === 'M008')),
    );
    expect(stream.response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    const told = stream
      .of('epochs')
      .flatMap(({ items }) => items.filter(({ station }) => station === 'M008'));
    expect(told.map(({ time }) => time)).toEqual(
      (await positionsOf('M008', 0, 540)).map(({ time }) => time),
    );
    const moved = stream.of('movement').filter(({ source }) => source === 'live');
    expect(moved.map(({ station }) => station)).toEqual(Object.keys(STEP_MINUTES));
    const opened = stream
      .of('alarm')
      .filter(({ kind, event }) => kind === 'sudden-movement' && event === 'opened');
    expect(opened.map(({ station }) => station)).toEqual(Object.keys(STEP_MINUTES));

    const ids = stream.events.map(({ id }) => id);
    const resumed = await followEvents(cluster.client, 'site', { 'last-event-id': ids[9] });
    await eventually('the resumed events', () => resumed.events.length >= ids.length - 10);
    resumed.close();
    expect(resumed.events.map(({ id }) => id).slice(0, ids.length - 10)).toEqual(ids.slice(10));
  });

  test('pruning joins the ephemerides, and leaves the windows and positions that are still needed', async () => {
    const store = Store.connect(cluster.database.url);
    onTestFinished(() => store.close());
    const [networkId] = await store.liveStations.networkIds();
    const [{ stationId }] = (await store.liveStations.ofNetwork(networkId)).values();
    const { ephemerides } = simulation.broadcastOrbits(span);
    const oneByOne = ephemerides
      .slice(0, 10)
      .flatMap((one) => packOrbitDays({ ephemerides: [one], precise: [] }));
    await store.orbits.add(networkId, oneByOne);
    const [block] = await store.windows.blocksIn([stationId], span);
    const old = { first: span.start - DAY_S, last: span.start - DAY_S + 600 };
    await store.windows.saveBlocks([{ ...block, ...old, id: randomUUID() }]);
    const read = async () => {
      const { encoded } = await store.orbits.inSpan(networkId, span);
      const orbits = new Set(
        unpackOrbits(encoded, span).ephemerides.map((one) => JSON.stringify(one)),
      );
      const blocks = await store.windows.blocksIn([stationId], { ...span, start: 0 });
      return {
        rows: encoded.length,
        orbits,
        blocks: blocks.length,
        positions: await positionsOf('M008', 0, 540),
      };
    };
    const before = await read();
    await new LivePruningRoutine({ store }).run();
    expect(await read()).toEqual({ ...before, rows: 1, blocks: before.blocks - 1 });
  });

  test('a reader is told of a gap, and loses the stream with its key', async () => {
    const { id, key } = await cluster.client.post('/v1/keys', { role: 'read' });
    const reader = await followEvents(
      cluster.client.withKey(key),
      'site',
      { 'last-event-id': '999999999' },
      '?types=alarm',
    );
    await eventually('the gap', () => reader.of('gap').length === 1);
    await cluster.client.send('DELETE', `/v1/keys/${id}`);
    await reader.ended;
    expect(
      (await cluster.client.request('GET', `${path}/events`, undefined, { 'last-event-id': 'x' }))
        .status,
    ).toBe(400);
  });
});
