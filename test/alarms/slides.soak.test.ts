import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import {
  groundshift,
  hasSharedData,
  scratchFolder,
  sharedData,
  startServer,
} from '@groundshift/testing';

const scratch = scratchFolder();
afterAll(scratch.remove);

async function processed(folder: string, ...flags: string[]) {
  const out = `${folder}-out`;
  const { status } = await groundshift(['process', folder, '--out', out, ...flags]);
  const read = (name: string) => readFileSync(join(out, name), 'utf8');
  return { status, read, summary: JSON.parse(read('summary.json')) };
}

async function simulated(name: string, flags: string) {
  const folder = join(scratch.path, name);
  await groundshift(['simulate', '--out', folder, '--interval', '60', ...flags.split(' ')]);
  return folder;
}

describe('a simulated slide between two sessions', () => {
  it.each([
    ['of half a metre', '--days 9 --step GD07:8:300,0,-400', '2013-04-09'],
    [
      'while two references are out',
      '--days 13 --step GD07:12:150,0,0 --outage GD03:11:168 --outage GD10:11:168',
      '2013-04-13',
    ],
  ])('%s is a critical alarm with its first solution', async (name, flags, day) => {
    const { summary, read } = await processed(await simulated(name, flags));
    const alarms = summary.alarms.filter(({ station }) => station === 'GD07');
    expect(alarms).toContainEqual(
      expect.objectContaining({
        kind: 'displacement',
        level: 'critical',
        detected: `${day}T23:59:00Z`,
      }),
    );
    expect(read('report.html')).toContain('East offsets of GD07 by epoch');
    expect(read('report.html')).not.toContain('None found');
  });
});

describe.runIf(hasSharedData())('real data', () => {
  it('with a slide within a session has it by epoch, in files and over REST', async () => {
    const folder = join(scratch.path, 'dutch');
    execFileSync(process.execPath, [sharedData('../cases/make.mjs'), 'moving-monitor', folder]);
    const dataDir = join(scratch.path, 'store');
    const flags = ['--epochs', '--pair', 'STILL,SLIP', '--network', 'dutch', '--data-dir', dataDir];
    const { summary, read } = await processed(folder, ...flags);
    expect(summary.movements.map(({ station, kind }) => `${station} ${kind}`).sort()).toEqual([
      'CREEP creep',
      'SLIP step',
      'STILL>SLIP step',
    ]);
    const sudden = summary.alarms.find(
      ({ kind, station }) => kind === 'sudden-movement' && station === 'SLIP',
    );
    expect(sudden).toMatchObject({ level: 'critical', since: '2021-01-01T18:00:00Z' });
    expect(sudden.detected <= '2021-01-01T18:02:00Z').toBe(true);
    expect(summary.alarms.filter(({ station }) => station === 'STILL')).toEqual([]);

    const server = await startServer({ dataDir });
    onTestFinished(server.close);
    const { client } = server;
    const epochs = '/v1/networks/dutch/stations/SLIP/epochs';
    const [header, ...lines] = read('epochs.csv').trimEnd().split('\n');
    const own = lines.filter((line) => line.startsWith('SLIP,'));
    expect(await client.get(`${epochs}?format=csv`)).toBe([header, ...own, ''].join('\n'));
    expect((await client.all(epochs)).map(({ time }) => time)).toEqual(
      own.map((line) => line.split(',')[1]),
    );
    const pair = '/v1/networks/dutch/pairs/STILL/SLIP/epochs';
    const hours = await client.all(
      `${pair}?average=1h&from=2021-01-01T16:30:00Z&to=2021-01-01T20:00:00Z&limit=2`,
    );
    expect(hours.map(({ time }) => time.slice(11, 16))).toEqual(['17:00', '18:00', '19:00']);
    expect(hours[1].east_mm - hours[0].east_mm).toBeCloseTo(400, -1);
    expect((await client.request('GET', `${epochs}?average=15`)).status).toBe(400);
    expect((await client.request('GET', '/v1/networks/dutch/stations/DELF/epochs')).body.code).toBe(
      'no-epochs-for-reference',
    );
  });

  it('that arrives in the middle of a daily session is judged at once', async () => {
    const folder = join(scratch.path, 'milan');
    execFileSync(process.execPath, [sharedData('../cases/make.mjs'), 'late-slip', folder]);
    const server = await startServer();
    onTestFinished(server.close);
    const { client } = server;
    await client.createNetwork('milan', readFileSync(join(folder, 'stations.csv')));
    for (const name of readdirSync(folder).filter((one) => one !== 'stations.csv'))
      await client.upload('milan', join(folder, name));
    await client.settled('milan');
    // The files end hours before the session does, and nothing has closed it.
    const alarms = await client.all('/v1/networks/milan/alarms');
    expect(alarms.find(({ kind }) => kind === 'sudden-movement')).toMatchObject({
      level: 'critical',
      value: expect.closeTo(1000, -1.5),
      detected: expect.stringMatching(/T20:5[3-6]/),
    });
  });

  it('from a forest raises nothing', async () => {
    const out = join(scratch.path, 'forest');
    await groundshift([
      'process',
      sharedData('networks/rosalia-2025-001'),
      '--session',
      '4h',
      '--out',
      out,
    ]);
    expect(JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'))).toMatchObject({
      alarms: [],
      movements: [],
    });
  });
});
