import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { readStationTable } from '@groundshift/stations';
import { groundshift, scratchFolder } from '@groundshift/testing';

const folder = scratchFolder();
afterAll(folder.remove);

const simulate = (args: string) =>
  groundshift(['simulate', ...args.split(' ')], { cwd: folder.path });
const files = (out: string) => readdirSync(join(folder.path, out)).sort();
const content = (out: string, file: string) => readFileSync(join(folder.path, out, file));

describe('groundshift simulate', () => {
  it('writes the same bytes on two threads as from its own scenario.json on one', async () => {
    const flags = '--days 3 --interval 60 --step gd07:1:0,0,-10 --outage GD03:2:24 --blank GD10';
    expect(await simulate(`--out first ${flags} --threads 2`)).toMatchObject({
      status: 0,
      stderr: 'Simulating...\n',
    });
    await simulate('--out second --scenario first/scenario.json --threads 1');
    expect(files('second')).toEqual(files('first'));
    expect(
      files('first').filter((file) => !content('first', file).equals(content('second', file))),
    ).toEqual([]);

    expect(files('first').filter((file) => file.startsWith('GD03'))).toEqual([
      'GD0300SIM_U_20130910000_01D_01M_MO.rnx',
      'GD0300SIM_U_20130920000_01D_01M_MO.rnx',
    ]);
    const moved = content('first', 'truth.csv')
      .toString()
      .match(/^\w+,[^,]+(?=.*,-10\.00$)/gm);
    expect(moved).toEqual(['GD07,2013-04-02T00:00:00Z', 'GD07,2013-04-03T00:00:00Z']);
    const { stations } = readStationTable(content('first', 'stations.csv'), 'stations.csv');
    expect(stations.filter(({ position }) => !position).map(({ id }) => id)).toEqual(['GD10']);
  });

  it('writes hourly, compressed RINEX 2 with SP3, and tells of a step that never comes', async () => {
    const layout = '--references 1 --monitors 0 --interval 60 --step R001:5:1,1,1';
    const run = await simulate(`--out hourly ${layout} --rinex 2 --hourly --gzip --orbits sp3`);
    expect(run.status).toBe(3);
    expect(run.stderr).toContain('The step of R001 on day 5 comes after the last day');
    expect(files('hourly').filter((file) => /^r001091[a-x]\.13o\.gz$/.test(file))).toHaveLength(24);
    expect(files('hourly').filter((file) => file.endsWith('.SP3.gz'))).toHaveLength(3);
  });

  it.each([
    ['--out .', 'the folder is not empty'],
    ['--out broken.json', 'broken.json: The folder cannot be written'],
    ['--out new --scenario broken.json', 'broken.json: the scenario is not JSON'],
    ['--out new --blank GD99', 'no station GD99; its stations are GD05'],
    ['--out new --rinex 2 --systems G,C', 'use RINEX 3'],
  ])('refuses %s', async (args, message) => {
    writeFileSync(join(folder.path, 'broken.json'), '{ "days": ');
    const { status, stderr } = await simulate(args);
    expect(status).toBe(2);
    expect(stderr).toContain(message);
    expect(files('.')).not.toContain('new');
  });
});
