import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DEFAULT_SOLVER_SETTINGS } from '@groundshift/solutions';
import { testDatabase } from '@groundshift/testing-database';
import { task } from '../work/task-payloads';
import { unpackSolutions } from './packed-solutions';

/** Random, since PostgreSQL would compress a repeated text until it fits an index. */
const LONG_NOTE = randomBytes(4000).toString('hex');
const ODD_NOTE = 'Zürich "東" \\ \n';

let database: Awaited<ReturnType<typeof testDatabase>>;
let id: number;
let networkId: string;
const read = (filter = {}) => database.store.series.solutions({ id, origin: null }, filter);

beforeAll(async () => {
  database = await testDatabase();
  const { tables, networks, sql } = database.store;
  const fields = { name: 'n', sessionHours: 1, settings: DEFAULT_SOLVER_SETTINGS, simulated: true };
  networkId = await tables.addNetwork(await tables.tenant('t'), fields);
  await tables.putStations(networkId, [{ id: 'A', role: 'monitor', antennaHistory: [] }]);
  id = (await networks.model(networkId)).stations[0].seriesId;
  await sql.run(
    `INSERT INTO solutions (series_id, mode, start_time, end_time, revision, current, status, x_m, y_m, z_m,
       sigma_east_m, sigma_north_m, sigma_up_m, correlation_east_north, correlation_east_up,
       correlation_north_up, fixed_share, reference_names, note, epochs, digest, product_id, inputs)
     SELECT $1, mode::solution_mode, start, start + 1, revision, current, status::solution_status, x, -2, 3,
       0.004, 0.005, 0.006, 0.7, -0.8, 0.9, 0.25, '{R1,"R 2"}', note, 1, '', gen_random_uuid(), '{}'
     FROM (VALUES
       ('dual', 20, 1, true, 'float', 7::float8, $2),
       ('corrected', 20, 1, false, 'fixed', 8, 'superseded'),
       ('corrected', 20, 70000, true, 'fixed', 3924687.7020000005, $3),
       ('direct', 20, 1, true, 'rejected', NULL, $3),
       ('corrected', 10, 1, true, 'fixed', 9, ''),
       ('corrected', 30, 1, true, 'fixed', 9, $2)) AS given(mode, start, revision, current, status, x, note)`,
    [id, LONG_NOTE, ODD_NOTE],
  );
});
afterAll(() => database.close());

test('a solution comes back with every value, bit for bit', async () => {
  expect(await read({ mode: 'corrected', period: { start: 20, end: 30 } })).toEqual([
    {
      start: 20,
      end: 21,
      mode: 'corrected',
      status: 'fixed',
      revision: 70_000,
      position: [3924687.7020000005, -2, 3],
      sigmaMm: { east: 4, north: 5, up: 6 },
      correlation: [0.7, -0.8, 0.9],
      fixedShare: 0.25,
      references: ['R1', 'R 2'],
      note: ODD_NOTE,
    },
  ]);
});

test('current solutions come in order, rejected ones and those too long for the index included', async () => {
  const brief = ({ start, mode, status, position, note }) => [
    start,
    mode,
    status,
    position?.[0],
    note,
  ];
  expect((await read()).map(brief)).toEqual([
    [10, 'corrected', 'fixed', 9, ''],
    [20, 'direct', 'rejected', undefined, ODD_NOTE],
    [20, 'corrected', 'fixed', 3924687.7020000005, ODD_NOTE],
    [20, 'dual', 'float', 7, LONG_NOTE],
    [30, 'corrected', 'fixed', 9, LONG_NOTE],
  ]);
  expect(await read({ mode: 'corrected', limit: 2 })).toMatchObject([{ start: 10 }, { start: 20 }]);
});

test('the packed copy follows a change of its row', async () => {
  await database.store.sql.run('UPDATE solutions SET z_m = 4 WHERE start_time = 10');
  expect((await read())[0].position).toEqual([9, -2, 4]);
});

test('a field that has no column is kept with each revision, and a change of it alone makes one', async () => {
  const session = { start: 100, end: 101 };
  const provenance = { softwareVersion: '1', settings: DEFAULT_SOLVER_SETTINGS };
  const step = { kind: 'step', time: 100.5, end: 100.5, detected: 100.75, sigmaM: [1, 2, 3] };
  const movements = [{ ...step, displacementM: [0.1 + 0.2, -1e-17, 3] }];
  const still = {
    mode: 'dual',
    status: 'float',
    fixedShare: 0,
    references: [],
    note: '',
    epochs: 1,
  };
  for (const solution of [{ ...still, movements }, { ...still, movements }, still]) {
    const results = [{ seriesId: id, solutions: [solution], stations: [] }];
    await database.store.solutions.save(session, { id: networkId, provenance }, results);
    expect((await read({ period: session }))[0].movements).toEqual(solution.movements);
  }
  const revisions = await database.store.solutions.revisions(id, session.start, ['dual']);
  expect(revisions.map(({ packed }) => unpackSolutions(packed, null)[0].movements)).toEqual([
    undefined,
    movements,
  ]);
});

test('coordinates pass through the typed client bit for bit, in columns and in JSON', async () => {
  const { tables, networks } = database.store;
  const position = () => [1, 2, 3].map(() => (Math.random() - 0.5) * 1e7);
  const stations = Array.from({ length: 50 }, (_, rank) => ({
    id: `S${rank}`,
    role: 'reference',
    position: position(),
    antennaHistory: [{ antennaHeightM: Math.random() }],
  }));
  const fields = { name: 'o', sessionHours: 1, settings: DEFAULT_SOLVER_SETTINGS, simulated: true };
  const other = await tables.addNetwork(await tables.tenant('t'), fields);
  await tables.putStations(other, stations);
  const estimates = (await networks.model(other)).stations.map(({ id }) => ({
    stationId: id,
    estimate: { position: position() },
  }));
  await networks.saveEstimates(other, estimates);
  expect((await networks.model(other)).stations).toMatchObject(
    stations.map(({ position, antennaHistory }, at) => ({
      position,
      antennaHistory,
      estimate: estimates[at].estimate,
    })),
  );
});

test('the typed client and plain SQL commit together or not at all', async () => {
  const { store } = database;
  const change = store.inNetwork(networkId, async ({ rules, tasks }) => {
    await rules.addDefaults(networkId);
    await tasks.owe(networkId, [task('coordinates', {})]);
    expect(await store.rules.ofNetwork(networkId)).toEqual([]);
    throw new Error('given up');
  });
  await expect(change).rejects.toThrow('given up');
  expect([await store.rules.ofNetwork(networkId), await store.dispatch.counts()]).toEqual([[], []]);
});
