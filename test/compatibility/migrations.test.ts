import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { migrate, openDatabase, shippedMigrations } from '@groundshift/runtime';
import { Store } from '@groundshift/store';

// The frozen stores hold no owed work and no faults. These rows are as release 1.0.0 writes them.
const [NETWORK, FILE, CHANNEL] = [randomUUID(), randomUUID(), randomUUID()];
const DAY = 1_300_060_800;
const ROWS = `
  INSERT INTO tenants (id, name) VALUES ('${NETWORK}', 't');
  INSERT INTO networks (id, tenant_id, name, session_hours, settings) VALUES ('${NETWORK}', '${NETWORK}', 'n', 1, '{}');
  INSERT INTO stations (id, network_id, name, key, role, rank, antenna_history)
    VALUES (7, '${NETWORK}', 'R1', 'R1', 'reference', 0, '[]');
  INSERT INTO tasks (network_id, kind, start_time, subject, priority, due_at, run_ids, failed_at)
    SELECT '${NETWORK}', *, 0, now(), '{}', now() FROM (VALUES ('file', 0, '${FILE}'), ('seal', 900, ''),
      ('quality', ${DAY}, '7'), ('coordinates', 0, ''), ('session', ${DAY}, ''), ('solution', ${DAY}, '8'),
      ('deliver', 0, '${CHANNEL}'), ('series', 0, '8'), ('settlement', 0, '${CHANNEL}')) t;
  INSERT INTO residual_products (id, network_id, start_time, end_time, current, sha256, size_bytes, provenance)
    SELECT gen_random_uuid(), '${NETWORK}', start, start + 3600, true, '', 0, '{}'
    FROM generate_series(${DAY}, ${DAY + 3 * 3600}, 3600) start;
  INSERT INTO warnings (network_id, scope, message, left_out, start_time, code, station)
    SELECT '${NETWORK}', '', '', false, * FROM (VALUES (${DAY}, 'no-orbits', NULL),
      (${DAY + 3600}, 'satellites-without-orbits', NULL), (${DAY + 7200}, 'reference-moved', 'R1'),
      (${DAY + 10_800}, 'reference-no-data', 'R1')) w`;

let server: Awaited<ReturnType<typeof openDatabase>>;
let store: Store;

beforeAll(async () => {
  server = await openDatabase({}, shippedMigrations().slice(0, 2));
  store = Store.connect(server.url);
  await store.sql.run(ROWS);
  await migrate(server.url);
});
afterAll(() => store.close().then(() => server.stop()));

test('every kind of task that 1.0.0 owed keeps its meaning', async () => {
  const tasks = await store.runs.failedTasks(NETWORK);
  expect(Object.fromEntries(tasks.map(({ kind, payload }) => [kind, payload]))).toEqual({
    file: { fileId: FILE },
    seal: { start: 900 },
    quality: { stationId: 7, start: DAY },
    coordinates: {},
    session: { start: DAY },
    solution: { seriesId: 8, start: DAY },
    deliver: { channelId: CHANNEL },
    series: { seriesId: 8 },
    settlement: { ruleId: CHANNEL },
  });
});

test('the sessions that 1.0.0 solved get the outcomes that their warnings tell', async () => {
  const outcomes = store.sessionOutcomes;
  expect(await outcomes.daysWithoutOrbits(NETWORK)).toMatchObject([{ day: DAY }]);
  expect((await outcomes.shortOfOrbits(NETWORK, { start: 0, end: 2 * DAY })).sort()).toEqual([
    DAY,
    DAY + 3600,
  ]);
  expect(await outcomes.namingAsMoved(NETWORK, 7)).toEqual(new Set([DAY + 7200]));
});
