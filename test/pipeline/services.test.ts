import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DAY_S, distanceM, parseGpsTime } from '@groundshift/geodesy';
import { ringScenario, type ScenarioChanges } from '@groundshift/simulation';
import { findStation } from '@groundshift/store';
import { type Row, rowsOf, scratchFolder } from '@groundshift/testing';
import {
  type OutputOptions,
  writeSimulation,
} from '../../apps/cli/src/simulation/write-simulation';
import {
  apartMm,
  find,
  positionOf,
  startPipeline,
  tableIn,
  type TestFile,
  type TestPipeline,
} from './pipeline.fixture';

const FIRST_DAY = parseGpsTime('2013-04-01')!;
const scratch = scratchFolder();
let pipeline: TestPipeline;
let folders = 0;

async function simulate(changes: ScenarioChanges, options: OutputOptions = {}) {
  const folder = join(scratch.path, String(folders++));
  const scenario = ringScenario({ references: 3, monitors: 2 }, { intervalS: 60, ...changes });
  const { files } = await writeSimulation(scenario, folder, options);
  const paths = files.map((name) => resolve(folder, name));
  return {
    folder,
    files: paths,
    table: tableIn(folder),
    truth: rowsOf(readFileSync(join(folder, 'truth.csv'))),
  };
}

const coordinates = (rows: Row[]) =>
  rows.map((row) => [row.station, row.start, row.mode, ...positionOf(row)]);
const onDay = (day: number) => (path: string) => basename(path).includes(`201309${day + 1}0000`);
const of = (station: string) => (path: string) => basename(path).startsWith(station);

beforeAll(async () => void (pipeline = await startPipeline()));
afterAll(() => pipeline.close().finally(scratch.remove));

describe('two simulated days, with a 10 mm step at M001 between them', () => {
  let data: Awaited<ReturnType<typeof simulate>>;
  let network: Awaited<ReturnType<TestPipeline['network']>>;
  let baseline: Row[];

  beforeAll(async () => {
    data = await simulate({
      days: 2,
      stations: { M001: { steps: [{ day: 1, enuMm: [0, 0, -10] }] } },
    });
    await pipeline.pause();
    network = await pipeline.network({}, data.table);
    await network.add(data.files);
    await pipeline.resume();
    baseline = await network.rows();
  });

  test('are within 4 mm of the truth, and show the step', () => {
    const corrected = baseline.filter(({ mode }) => mode === 'corrected');
    expect(corrected.map(({ status }) => status)).toEqual(Array(4).fill('fixed'));
    for (const row of corrected) {
      const truth = data.truth.find(
        ({ station, start }) => station === row.station && start === row.start,
      )!;
      expect(apartMm(row, truth)).toBeLessThan(4);
    }
    const [before, after] = corrected.filter(({ station }) => station === 'M001');
    expect(Math.abs(+after.up_mm - +before.up_mm + 10)).toBeLessThan(2);
  });

  test('are solved once, and not again by the same data or by reprocessing', async () => {
    const once = await network.revisions();
    expect(new Set(once.map(({ count }) => count))).toEqual(new Set([1]));
    const [first] = data.files.filter(of('R002'));
    const accepted = await network.add([first, ['copy.gz', gzipSync(readFileSync(first))]]);
    expect(accepted.map(({ duplicate }) => duplicate)).toEqual([true, false]);
    await network.settled();
    const run = await pipeline.operations.work.reprocess(network.id, {
      from: FIRST_DAY + DAY_S,
      reread: true,
    });
    expect(await network.revisions()).toEqual(once);
    expect(await pipeline.operations.work.run(network.id, run.id)).toMatchObject({
      state: 'done',
      total: 1,
      done: 1,
    });
    await pipeline.operations.files.delete(network.id, accepted[1].id);
    expect(await network.revisions()).toEqual(once);
  });

  test('keep quality figures, in at most twice the bytes of the gzipped files', async () => {
    const { sql } = pipeline.platform.store;
    const quality = await sql.rows<{ epochs: number; completeness: number }>(
      'SELECT epochs, completeness FROM quality JOIN stations s ON s.id = station_id WHERE network_id = $1',
      [network.id],
    );
    expect(quality).toHaveLength(10);
    for (const { epochs, completeness } of quality)
      expect(completeness).toBeCloseTo(epochs / 1440, 2);
    const [{ bytes }] = await sql.rows<{ bytes: number }>(
      `SELECT sum(length(bytes))::int AS bytes FROM (SELECT bytes FROM file_chunks
         UNION ALL SELECT bytes FROM epoch_blocks UNION ALL SELECT bytes FROM orbit_days
         UNION ALL SELECT bytes FROM residual_products) stored`,
    );
    const gzipped = data.files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
    expect(bytes / gzipped).toBeLessThan(2);
  });

  test('give the same coordinates with the table last and a reference late, which re-solves its day alone', async () => {
    const other = await pipeline.network();
    const late = data.files.filter(of('R003')).filter(onDay(0));
    expect(late).toHaveLength(1);
    await other.solve(data.files.filter((file) => !late.includes(file)).reverse());
    expect((await other.warnings()).map(({ code }) => code)).toContain('station-unknown');
    await pipeline.operations.stations.put(other.id, data.table);
    expect(find(await other.rows(), 'M001').status).toBe('rejected');

    expect(coordinates(await other.solve(late))).toEqual(coordinates(baseline));
    const revised = (await other.revisions()).filter(({ count }) => count > 1);
    expect(new Set(revised.map(({ start }) => start))).toEqual(new Set([FIRST_DAY]));
    expect(await other.warnings()).toEqual(await network.warnings());
  });

  test('give a pair the difference of its monitors', async () => {
    await pipeline.operations.stations.addPair(network.id, 'm001', 'M002');
    const rows = await network.rows();
    const [first, second] = ['M001', 'M002'].map((id) =>
      positionOf(data.truth.find(({ station }) => station === id)!),
    );
    const [before, after] = rows.filter(
      ({ station, mode }) => station === 'M001>M002' && mode === 'corrected',
    );
    const vector = [second[0] - first[0], second[1] - first[1], second[2] - first[2]] as const;
    expect(1000 * distanceM(positionOf(before), vector)).toBeLessThan(3);
    expect(Math.abs(+after.up_mm - +before.up_mm - 10)).toBeLessThan(2);
  });

  test('apply an antenna height from its date, and keep the origin', async () => {
    const antennaHistory = [{ validFrom: FIRST_DAY + DAY_S, antennaHeightM: 0.25 }];
    await pipeline.operations.stations.put(network.id, (table) =>
      table.map((station) => (station.id === 'M002' ? { ...station, antennaHistory } : station)),
    );
    const heights = (rows: Row[]) =>
      rows
        .filter(({ station, mode }) => station === 'M002' && mode === 'corrected')
        .map(({ up_mm }) => +up_mm);
    const [now, before] = [heights(await network.rows()), heights(baseline)];
    expect(now[0]).toBe(before[0]);
    expect(now[1] - before[1]).toBeCloseTo(-250, 0);
  });

  test('keep the old series while a run waits, and when it is cancelled', async () => {
    const { networks, work } = pipeline.operations;
    const before = await network.rows();
    await pipeline.pause();
    await networks.change(network.id, { settings: { elevationMaskDeg: 25 } });
    const cancelled = await work.reprocess(network.id);
    expect(cancelled).toMatchObject({ state: 'running', total: 2, done: 0 });
    expect(await work.cancel(network.id, cancelled.id)).toMatchObject({
      state: 'cancelled',
      done: 0,
    });
    expect(await network.rows()).toEqual(before);

    await work.reprocess(network.id, { to: FIRST_DAY + DAY_S });
    await pipeline.resume();
    const changed = (await network.rows()).filter((row, at) => row.x_m !== before[at].x_m);
    expect(new Set(changed.map(({ start }) => start))).toEqual(new Set(['2013-04-01T00:00:00Z']));
  });

  test('estimate a blank reference from its first day, whichever arrives first', async () => {
    const table = data.table.map((one) =>
      one.id === 'R003' ? { ...one, position: undefined } : one,
    );
    const blank = await pipeline.network(
      {},
      table.filter(({ id }) => id !== 'M002'),
    );
    const estimate = async () =>
      findStation((await pipeline.platform.store.networks.model(blank.id))!, 'R003')!.estimate!;
    const own = data.files.filter((file) => !of('M002')(file));
    await blank.solve(own.filter(onDay(1)));
    expect(await estimate()).toMatchObject({ day: FIRST_DAY + DAY_S, status: 'fixed' });
    const rows = await blank.solve(own.filter(onDay(0)));
    expect(await estimate()).toMatchObject({ day: FIRST_DAY, heldAfter: FIRST_DAY });
    expect(1000 * distanceM((await estimate()).position, data.table[2].position!)).toBeLessThan(5);
    expect(apartMm(find(rows, 'M001'), find(baseline, 'M001'))).toBeLessThan(3);
  });
});

describe('one simulated day', () => {
  async function solved(options: OutputOptions, arrange = (files: string[]): TestFile[] => files) {
    const { files, table } = await simulate({}, options);
    const network = await pipeline.network({}, table);
    return (await network.solve(arrange(files))).filter(({ mode }) => mode === 'corrected');
  }
  let plain: Row[];
  beforeAll(async () => void (plain = await solved({})));

  const scrambled = (files: string[]) => files.map((_, at) => files[(at * 37) % files.length]);
  const doubled = (files: string[]): TestFile[] =>
    files.flatMap((file): TestFile[] => [file, [`again/${basename(file)}`, readFileSync(file)]]);

  test.each([
    ['as RINEX 2', { rinexVersion: '2.11' }, undefined, 0.1],
    ['as hourly pieces out of order', { hourly: true }, scrambled, 0.1],
    ['with every file twice', {}, doubled, 0.1],
    ['with SP3 alone', { orbits: 'sp3' }, undefined, 1],
  ] as const)('gives the same coordinates %s', async (_, options, arrange, withinMm) => {
    const rows = await solved(options, arrange);
    expect(rows.map(({ status }) => status)).toEqual(['fixed', 'fixed']);
    for (const [at, row] of rows.entries()) expect(apartMm(row, plain[at])).toBeLessThan(withinMm);
  });

  test('says why there is no correction from a reference without L2, or from references in a line', async () => {
    const cases: [ScenarioChanges['stations'], string, RegExp][] = [
      [{ R003: { dualFrequency: false } }, 'reference-single-frequency', /R003/],
      [
        {
          R001: { offsetM: [0, 0, 0] },
          R002: { offsetM: [4000, 0, 0] },
          R003: { offsetM: [8000, 0, 0] },
        },
        'collinear-references',
        /line/,
      ],
    ];
    for (const [stations, code, cause] of cases) {
      const { files, table } = await simulate({ stations });
      const network = await pipeline.network({}, table);
      const rows = await network.solve(files);
      expect(find(rows, 'M001', 'direct').x_m).not.toBe('');
      expect(find(rows, 'M001')).toMatchObject({
        status: 'rejected',
        note: expect.stringMatching(/\w+ \w+/),
      });
      expect(await network.warnings()).toContainEqual(
        expect.objectContaining({ code, message: expect.stringMatching(cause) }),
      );
    }
  });
});

test('an original of several chunks comes back byte for byte, and is refused as it holds no data', async () => {
  const network = await pipeline.network();
  const bytes = Buffer.from(randomBytes(5 * 2 ** 20).toString('hex'));
  const [{ id }] = await network.add([['notes.txt', bytes]]);
  await network.settled();
  const [original] = await pipeline.platform.store.originals.find([id]);
  expect(original).toMatchObject({ state: 'refused', sizeBytes: bytes.length });
  const chunks = [];
  for await (const chunk of pipeline.operations.files.read(original)) chunks.push(chunk);
  expect(chunks.length).toBeGreaterThan(2);
  expect(Buffer.concat(chunks).equals(bytes)).toBe(true);
});
