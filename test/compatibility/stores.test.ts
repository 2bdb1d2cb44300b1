import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startDatabase } from '@groundshift/runtime';
import {
  eventually,
  groundshift,
  networkPath,
  startServer,
  type TestServer,
} from '@groundshift/testing';
import { readContents, readRecord, storeEnvironment, STORES } from './store-contents';

/** An hour of slow simulated data gives a few millimetres; a wrong integer gives ten times this. */
const TRUTH_TOLERANCE_M = 0.01;

const versions = readdirSync(STORES)
  .filter((name) => name.endsWith('.backup'))
  .map((name) => basename(name, '.backup'));

test('the store of the first release is kept', () => {
  expect(versions).toContain('1.0.0');
});

describe.each(versions)('the store that version %s wrote', (version) => {
  const { network, key, rowCounts, decoded, answers, truth } = readRecord(version);
  const route = networkPath(network);
  /** The upgrade gives them to each network. */
  const addedRules = version.startsWith('1.0.0')
    ? ['lost-fix', 'silent-stream', 'sudden-movement']
    : [];
  let database: Awaited<ReturnType<typeof startDatabase>>;
  let contents: Awaited<ReturnType<typeof readContents>>;
  let server: TestServer;

  beforeAll(async () => {
    database = await startDatabase({});
    const env = storeEnvironment(database.url);
    const restored = await groundshift(['restore', join(STORES, `${version}.backup`)], { env });
    expect(restored).toMatchObject({ status: 0 });
    contents = await readContents(database.url);
    server = await startServer({ env });
    // The series are analysed again as the server starts.
    await eventually('the upgrade', async () => {
      const stations = await server.client.all(`${route}/stations`);
      return stations.some(({ motion }) => motion?.displacement_mm);
    });
    await server.client.settled(network);
  });
  afterAll(async () => {
    await server?.close();
    await database.stop();
  });

  test('keeps every row, and decodes every block, orbit, calibration and product as it was', () => {
    const alarm_rules = rowCounts.alarm_rules + addedRules.length * rowCounts.networks;
    expect(contents).toMatchObject({ rowCounts: { ...rowCounts, alarm_rules }, decoded });
  });

  test.each(Object.keys(answers))('answers %s as it did, to a key that it holds', async (path) => {
    const answer = await server.client.withKey(key).get(path);
    if (path.endsWith('/rules')) {
      const added = answer.items.splice(answer.items.length - addedRules.length);
      expect(added.map(({ kind, enabled }) => enabled && kind).sort()).toEqual(addedRules);
    }
    expect(answer).toMatchObject(answers[path] as object);
  });

  test('has secrets that it can still read', async () => {
    expect(await server.client.all(`${route}/channels`)).toMatchObject([{ secret_lost: false }]);
    expect(server.process.stderr).not.toMatch(/No key fits|in the clear/);
  });

  test('gives back every original file', async () => {
    const files = await server.client.all(`${route}/files`);
    expect(files).toHaveLength((answers[`${route}/files`] as { items: unknown[] }).items.length);
    for (const { id, sha256 } of files) {
      const text = await server.client.get(`${route}/files/${id}/content`);
      expect(createHash('sha256').update(text).digest('hex')).toBe(sha256);
    }
  });

  test('solves a session again from its blocks and orbits, and finds the truth', async () => {
    const { client } = server;
    const { from, to, station, position } = truth;
    const series = `${route}/stations/${station}`;
    const revisions = () => client.all(`${series}/solutions/${from}/revisions`);
    const before = await revisions();
    // With the same settings, an equal result would make no revision.
    await client.send('PATCH', `${route}/settings`, { elevation_mask_deg: 16 });
    await client.post(`${route}/reprocess`, { from, to });
    expect(await client.settled(network)).toMatchObject({ failed: 0 });

    expect((await revisions()).length).toBeGreaterThan(before.length);
    const [solved] = await client.all(`${series}/series?mode=corrected&from=${from}`);
    expect(solved.status).toBe('fixed');
    const errorsM = [solved.x_m, solved.y_m, solved.z_m].map(
      (value, axis) => value - position[axis],
    );
    expect(Math.hypot(...errorsM)).toBeLessThan(TRUTH_TOLERANCE_M);
  });
});
