import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ruleSchema } from '@groundshift/alarms';
import { DAY_S, fromUtc, HOUR_S } from '@groundshift/geodesy';
import { Platform, startServices } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { throwawayConfiguration } from '@groundshift/runtime';
import { StatisticsModule } from '@groundshift/statistics';
import { findStation, type NetworkModel, task } from '@groundshift/store';
import { eventually } from '@groundshift/testing';
import { SupplyRoutine } from '../../apps/statistics/src/supply.routine';
import { START } from '../../libs/monitoring/time-series/src/synthetic-series.fixture';

/** On the equator at Greenwich, up is x. */
const RADIUS_M = 6_378_137;

let platform: Platform;
let operations: Operations;
let stop: () => Promise<void>;

beforeAll(async () => {
  platform = await Platform.open({ ...throwawayConfiguration(), threads: 1 });
  operations = new Operations(platform);
  ({ stop } = await startServices(platform, [StatisticsModule]));
});
afterAll(() => stop().then(() => platform.close()));

async function networkWith(rule?: object) {
  const { id } = await operations.networks.create(await operations.networks.tenantId(), {
    name: randomUUID(),
  });
  await operations.stations.put(
    id,
    ['A', 'B'].map((name) => ({ id: name, role: 'monitor' as const, antennaHistory: [] })),
  );
  if (rule) {
    for (const stored of await platform.store.rules.ofNetwork(id))
      await operations.alarms.removeRule(id, stored.id);
    await operations.alarms.addRule(id, ruleSchema.parse({ name: 'Rule', ...rule }));
  }
  return platform.store.networks.model(id);
}

const settled = ({ id }: NetworkModel) =>
  eventually('the statistics', async () =>
    (await platform.store.dispatch.counts(id)).every(({ kind }) =>
      kind.match(/session|coordinates/),
    ),
  );

/** Replaces a station's daily solutions by ones with these heights. */
async function solve(network: NetworkModel, name: string, heightsMm: number[]) {
  const { seriesId } = findStation(network, name);
  await platform.store.inNetwork(network.id, async ({ sql, tasks }) => {
    await sql.run('DELETE FROM solutions WHERE series_id = $1', [seriesId]);
    await sql.run(
      `INSERT INTO solutions (series_id, mode, start_time, end_time, revision, current, status, x_m, y_m, z_m,
         sigma_east_m, sigma_north_m, sigma_up_m, fixed_share, note, epochs, digest, product_id, inputs, reference_names)
       SELECT $1, 'corrected', ${START} + (day - 1) * ${DAY_S}, ${START} + day * ${DAY_S}, 1, true, 'fixed',
         ${RADIUS_M} + up / 1000, 0, 0, 0.001, 0.001, 0.001, 1, '', 1, '', gen_random_uuid(), '{}', '{}'
       FROM unnest($2::float8[]) WITH ORDINALITY AS heights(up, day)`,
      [seriesId, heightsMm],
    );
    await tasks.owe(network.id, [task('series', { seriesId })]);
  });
  await settled(network);
}

const level = (count: number, upMm: number) => Array<number>(count).fill(upMm);
const alarmsOf = ({ id }: NetworkModel) => platform.store.alarms.list(id);

describe('the statistics service', () => {
  it('stores the analysis of a long series, and clears a step that a user explains', async () => {
    const network = await networkWith({ kind: 'step', direction: 'vertical', warning: 10 });
    await solve(network, 'A', [...level(60, 0), ...level(4, -15)]);
    const report = await operations.results.reportData(network.id);
    expect(report.stations[0].analysis).toMatchObject({
      mode: 'corrected',
      steps: [{ date: '2021-03-02' }],
    });
    expect(report.alarms).toMatchObject([{ station: 'A', state: 'open', value: 15, unit: 'mm' }]);
    const before = await operations.results.reportData(network.id, {
      start: START,
      end: START + 30 * DAY_S,
    });
    expect([before.alarms, before.stations[0].analysis.steps]).toEqual([[], []]);

    const step = { time: START + 60 * DAY_S, source: 'equipment' as const, note: 'New mount' };
    await operations.analyses.addKnownStep(network.id, findStation(network, 'A'), step);
    await settled(network);
    expect(await alarmsOf(network)).toMatchObject([{ state: 'cleared' }]);
  });

  it('keeps one alarm, with its history, through reprocessing that clears it and brings it back', async () => {
    const network = await networkWith({ kind: 'displacement', direction: 'vertical', warning: 10 });
    const sunk = [...level(6, 0), ...level(3, -15)];
    await solve(network, 'A', sunk);
    const [{ id }] = await alarmsOf(network);
    await operations.alarms.acknowledge(network.id, id, { note: 'Seen', by: 'duty' });
    await solve(network, 'A', level(9, 0));
    await solve(network, 'A', sunk);
    expect(await alarmsOf(network)).toMatchObject([{ id, state: 'acknowledged', clearedAt: null }]);
    const events = await platform.store.alarms.events(id);
    expect(events.map(({ event }) => event)).toEqual([
      'opened',
      'acknowledged',
      'cleared',
      'opened',
    ]);
  });

  it('sees two stations settle apart, but not together', async () => {
    const network = await networkWith({
      kind: 'differential-settlement',
      station: 'b',
      other_station: 'a',
      warning: 10,
    });
    await solve(network, 'A', [...level(6, 0), ...level(3, -30)]);
    await solve(network, 'B', [...level(6, 0), ...level(3, -30)]);
    expect(await alarmsOf(network)).toEqual([]);
    await solve(network, 'B', [...level(6, 0), ...level(3, -45)]);
    expect(await alarmsOf(network)).toMatchObject([
      {
        station: 'B',
        otherStation: 'A',
        message: expect.stringMatching(/^Against A, B has moved 15.0 ± .* down/),
      },
    ]);
  });
});

describe('the rules on the clock', () => {
  const now = fromUtc(new Date());
  const judgeAfter = (hours: number) =>
    new SupplyRoutine({ store: platform.store, isThrowaway: false } as Platform).run(
      now + hours * HOUR_S,
    );

  /** Observations of station A that end at `last`, in a file that has just come. */
  const receive = (network: NetworkModel, last: number) =>
    platform.store.sql.run(
      `WITH file AS (
         INSERT INTO files (id, network_id, name, sha256, size_bytes, encoding)
         VALUES (gen_random_uuid(), $1, 'a', '', 0, 'identity') RETURNING id),
       recording AS (
         INSERT INTO recordings (id, network_id, file_id, name, kind, format, dual_frequency)
         SELECT gen_random_uuid(), $1, id, 'a', '', '', false FROM file RETURNING id)
       INSERT INTO epoch_blocks (recording_id, station_id, use, first_time, last_time, epochs, header, sha256, bytes)
       SELECT id, $2, 'session', $3, $3, 1, '{}', '', '' FROM recording`,
      [network.id, findStation(network, 'A').id, last],
    );

  it('miss the data of a live network, never that of an archive, and end with their rule', async () => {
    const [live, archive] = [await networkWith(), await networkWith()];
    await receive(live, now - HOUR_S);
    await receive(archive, START);
    await judgeAfter(30);
    expect(await alarmsOf(live)).toEqual([]);
    await judgeAfter(40);
    await judgeAfter(100);
    const alarms = await alarmsOf(live);
    expect(alarms.map(({ station, kind, level }) => `${station} ${kind} ${level}`).sort()).toEqual([
      'A missing-data critical',
      'B missing-data critical',
    ]);
    expect(await alarmsOf(archive)).toEqual([]);
    await operations.alarms.removeRule(live.id, alarms[0].ruleId);
    expect(await alarmsOf(live)).toMatchObject([{ state: 'cleared' }, { state: 'cleared' }]);
  });

  it('miss orbits until they come', async () => {
    const network = await networkWith({ kind: 'missing-orbits', warning: 2 });
    const setOrbits = (orbits) =>
      platform.store.sessionOutcomes.save(network.id, START, { orbits, movedStationIds: [] });
    await setOrbits('none');
    await judgeAfter(3);
    expect(await alarmsOf(network)).toMatchObject([{ station: null, state: 'open', since: START }]);
    await setOrbits('all');
    await judgeAfter(4);
    expect(await alarmsOf(network)).toMatchObject([{ state: 'cleared' }]);
  });
});
