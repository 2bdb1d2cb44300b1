import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { groundshift, hasSharedData, scratchFolder, sharedData } from '@groundshift/testing';

const scratch = scratchFolder();
afterAll(scratch.remove);

async function analysed(...args: string[]) {
  const { status, stdout, stderr } = await groundshift(['analyse', ...args, '--json']);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

describe.runIf(hasSharedData())('analyse, on series of the Nevada Geodetic Laboratory', () => {
  const file = (name: string) => sharedData('formats/timeseries-tenv3', name);

  it.each([
    ['IWAC', [], [11.505, 7.992, 0.608], [0.437, 0.464, 1.862], 1900],
    ['LWCK', ['--steps', '2012-10-28'], [10.699, 8.362, 1.264], [0.539, 0.518, 2.762], 1097],
  ])(
    'gives the published velocity of %s within 0.05 mm/yr',
    async (station, args, velocity, uncertainty, pairs) => {
      const near = ([east, north, up]: number[]) => ({
        east: expect.closeTo(east, 1),
        north: expect.closeTo(north, 1),
        up: expect.closeTo(up, 1),
      });
      expect(await analysed(file(`${station}.NA12.tenv3`), ...args)).toMatchObject([
        {
          station,
          method: 'midas',
          pairs,
          velocity_mm_per_year: near(velocity),
          uncertainty_mm_per_year: near(uncertainty),
        },
      ]);
    },
  );

  it('finds the Iquique earthquake of 2014-04-01 23:46 at UTUR, and no other step', async () => {
    const [{ steps }] = await analysed(file('UTUR.tenv3'));
    expect(steps).toMatchObject([{ date: '2014-04-02', source: 'detected' }]);
  });
});

describe('analyse, on a solutions file', () => {
  const rows = Array.from({ length: 20 }, (_, index) => {
    const start = `2021-01-${String(index + 1).padStart(2, '0')}`;
    const wobble = ((index * 7) % 5) / 5;
    return [
      `0012,${start},direct,fixed,0,0,${10 * wobble},1,1,2`,
      `0012,${start},corrected,fixed,0,0,${wobble + (index >= 12 ? -15 : 0)},1,1,2`,
      `REF,${start},dual,fixed,${index / 10},0,0,1,1,2`,
    ];
  });
  const table = [
    'station,start,mode,status,east_mm,north_mm,up_mm,sigma_east_mm,sigma_north_mm,sigma_up_mm',
    ...rows.flat(),
  ].join('\n');
  const written = (name: string, content: string | Uint8Array) => {
    writeFileSync(join(scratch.path, name), content);
    return join(scratch.path, name);
  };
  const file = written('solutions.csv', table);

  it('analyses each station in its best mode', async () => {
    expect(await analysed(written('solutions.csv.gz', gzipSync(table)))).toMatchObject([
      {
        station: '0012',
        mode: 'corrected',
        method: 'robust-trend',
        steps: [{ date: '2021-01-13' }],
      },
      { station: 'REF', mode: 'dual', velocity_mm_per_year: { east: 36.525 }, steps: [] },
    ]);
  });

  it('takes known steps for one station', async () => {
    const stations = await analysed(file, '--steps', '0012@2021-01-13');
    expect(stations.map(({ steps }) => steps.map(({ source }) => source))).toEqual([['user'], []]);
  });

  it('prints text, and exits with 3 when a line is left out', async () => {
    const { status, stdout, stderr } = await groundshift([
      'analyse',
      written('cut.csv', `${table}\nREF,2021-01-21,du`),
    ]);
    expect(status).toBe(3);
    expect(stderr).toContain('cut.csv, line 62: mode "du"');
    expect(stdout).toMatch(/Step 2021-01-13, detected \(mm\) .* -1[45]\.\d\d ± /);
  });

  it.each([
    [[file, '--steps', '03/04/2021'], 'ambiguous'],
    [[file, '--steps', 'X@2021-01-05'], 'X, which is not in'],
    [[join(scratch.path, 'absent.csv')], 'no such file'],
  ])('exits with 2 for %j', async (args, message) => {
    expect(await groundshift(['analyse', ...args])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});
