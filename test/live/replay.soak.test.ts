import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseGpsTime } from '@groundshift/geodesy';
import {
  freePort,
  groundshift,
  hasSharedData,
  networkPath,
  scratchFolder,
  sharedData,
  startServer,
  type TestServer,
} from '@groundshift/testing';

const PARIS = sharedData('networks', 'paris-2018-021');
/** A day in under a minute, which is faster than the server solves it. */
const SPEED = '2000';
const PATIENCE_MS = 900_000;

describe.runIf(hasSharedData())('replay', () => {
  let server: TestServer;
  let scratch: ReturnType<typeof scratchFolder>;

  beforeAll(async () => {
    scratch = scratchFolder();
    server = await startServer({ args: ['--caster-port', '0'], env: { GROUNDSHIFT_THREADS: '2' } });
  });
  afterAll(async () => {
    await server?.close();
    scratch?.remove();
  });

  const replay = (folder: string, network: string, { url = server.url, key = server.key } = {}) =>
    groundshift(['replay', folder, '--server', url, '--network', network, '--speed', SPEED], {
      env: { GROUNDSHIFT_KEY: key },
    });

  /** The sudden movements of one of the shared cases. Their session is solved too by the time that `replay` ends. */
  async function alarmsOf(name: string) {
    const folder = join(scratch.path, name);
    execFileSync(process.execPath, [sharedData('..', 'cases', 'make.mjs'), name, folder]);
    expect(await replay(folder, name)).toMatchObject({ status: 0 });
    const alarms = await server.client.all(`${networkPath(name)}/alarms`);
    expect(
      alarms.filter(({ station, unit }) => station === 'STILL' || !unit.startsWith('mm')),
    ).toEqual([]);
    return alarms.filter(({ kind }) => kind === 'sudden-movement');
  }
  const secondsAfter = (start: string, time: string) => parseGpsTime(time)! - parseGpsTime(start)!;

  test(
    'of a slide of a metre raises one alarm within a minute of data',
    { timeout: PATIENCE_MS },
    async () => {
      const alarms = await alarmsOf('late-slip');
      expect(alarms).toMatchObject([
        {
          kind: 'sudden-movement',
          station: 'UBLX',
          level: 'critical',
          since: '2013-04-05T20:53:46Z',
        },
      ]);
      expect(secondsAfter(alarms[0].since, alarms[0].detected)).toBeLessThanOrEqual(60);
      expect(Math.abs(alarms[0].value - 1000)).toBeLessThan(15);
      expect(await server.client.series('late-slip', 'UBLX', 'direct')).toMatchObject([
        { status: 'fixed' },
      ]);
    },
  );

  test(
    'of a fall and of creep raises an alarm for each, and none for the still twin',
    { timeout: PATIENCE_MS },
    async () => {
      const alarms = await alarmsOf('moving-monitor');
      const [creep, slip] = alarms.toSorted((a, b) => a.station.localeCompare(b.station));
      expect(alarms.map(({ kind, station }) => `${kind} ${station}`).sort()).toEqual([
        'sudden-movement CREEP',
        'sudden-movement SLIP',
      ]);
      expect(slip.since).toBe('2021-01-01T18:00:00Z');
      expect(secondsAfter(slip.since, slip.detected)).toBeLessThanOrEqual(60);
      expect(secondsAfter('2021-01-01', creep.detected)).toBeLessThanOrEqual(6 * 3600);
      expect(Math.abs(creep.value - 300)).toBeLessThan(30);
    },
  );

  test('of a quiet network raises nothing, and is not taken twice', async () => {
    expect(await replay(PARIS, 'paris')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('No alarm'),
    });
    const sources = await server.client.all(`${networkPath('paris')}/sources`);
    expect(sources.map(({ enabled }) => enabled)).toEqual([false, false, false, false]);
    expect(await replay(PARIS, 'paris')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('has other data'),
    });
  });

  test('refuses a network with a file of observations, a wrong key and an absent server', async () => {
    await server.client.createNetwork('own', 'id,role\nMLVL,monitor');
    await server.client.upload('own', join(PARIS, 'mlvl021v.18o'));
    await server.client.settled('own');
    const refusals = [
      [await replay(PARIS, 'own'), 'mlvl021v.18o'],
      [await replay(PARIS, 'new', { key: 'wrong' }), 'The key is unknown'],
      [await replay(PARIS, 'new', { key: '' }), 'GROUNDSHIFT_KEY'],
      [
        await replay(PARIS, 'new', { url: `http://127.0.0.1:${await freePort()}` }),
        'cannot be reached',
      ],
    ] as const;
    for (const [{ status, stderr }, cause] of refusals)
      expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(cause) });
    expect(await server.client.all(`${networkPath('own')}/sources`)).toEqual([]);
  });
});
