import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { SummaryView } from '@groundshift/contracts';
import { nanshaScenario } from '@groundshift/simulation';
import { groundshift, rowsOf, scratchFolder, startCommand } from '@groundshift/testing';
import { writeSimulation } from '../../apps/cli/src/simulation/write-simulation';
import { find } from './pipeline.fixture';

const scratch = scratchFolder();
const nansha = join(scratch.path, 'nansha');
const env = { GROUNDSHIFT_THREADS: '1' };
let runs = 0;

beforeAll(async () => {
  fs.chmodSync(scratch.path, 0o755);
  await writeSimulation(nanshaScenario({ intervalS: 60 }), nansha);
});
afterAll(scratch.remove);

/** A copy of the simulated folder without the files that match. */
function copyWithout(leftOut: RegExp) {
  const folder = join(scratch.path, `input-${runs++}`);
  fs.cpSync(nansha, folder, { recursive: true, filter: (path) => !leftOut.test(path) });
  return folder;
}

async function run(folder: string, ...flags: string[]) {
  const cwd = join(scratch.path, `run-${runs++}`);
  fs.mkdirSync(cwd);
  const result = await groundshift(['process', folder, '--out', 'out', ...flags], { cwd, env });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  const read = (name: string) => fs.readFileSync(join(cwd, 'out', name), 'utf8');
  return { ...result, cwd, read, summary: () => JSON.parse(read('summary.json')) };
}

function expectWeights(summary: SummaryView, expected: Record<string, Record<string, number>>) {
  for (const [id, { squares, ...weights }] of Object.entries(expected)) {
    const station = summary.stations.find((one) => one.id === id)!;
    for (const [reference, weight] of Object.entries(weights)) {
      expect(Math.abs(station.weights![reference] - weight)).toBeLessThan(0.005);
    }
    expect(station.alpha_squares).toBeCloseTo(squares, 1);
    expect(station.inside).toBe(id === 'GD07');
  }
}

describe('process', () => {
  test("writes the output folder and nothing else, with the weights of the paper's first scheme", async () => {
    const result = await run(
      nansha,
      '--references',
      'gd05,GD03,GD08',
      '--session',
      '6h',
      '--pair',
      'GD01,GD07',
    );
    expect(result.status).toBe(0);
    expect(fs.readdirSync(result.cwd, { recursive: true }).sort()).toEqual([
      'out',
      'out/report.html',
      'out/solutions.csv',
      'out/summary.json',
    ]);
    const csv = result.read('solutions.csv');
    expect(csv.split('\n')[0]).toBe(
      'station,start,end,mode,status,x_m,y_m,z_m,east_mm,north_mm,up_mm,sigma_east_mm,sigma_north_mm,sigma_up_mm,fixed_share,references,note',
    );
    expect(find(rowsOf(csv), 'GD07')).toMatchObject({
      start: '2013-04-01T00:00:00Z',
      end: '2013-04-01T06:00:00Z',
      status: 'fixed',
      references: 'GD05 GD03 GD08',
    });
    expect(find(rowsOf(csv), 'GD01>GD07').status).toBe('fixed');
    expectWeights(result.summary(), {
      GD01: { GD03: 2.1199, GD08: -0.9271, squares: 5.35 },
      GD07: { GD03: 0.2223, GD08: 0.6498, squares: 0.47 },
    });
    const { wrms_mm, improvement } = result.summary().stations.at(-1);
    expect(improvement).toBeCloseTo(1 - wrms_mm.corrected.position / wrms_mm.direct.position, 6);
    expect(result.stdout).toContain('WRMS in mm (simulated data)');
    expect(result.stdout).toMatch(
      new RegExp(`corrected.*inside.*${wrms_mm.corrected.position.toFixed(1)}`),
    );
    expect(result.read('report.html')).toMatch(/simulated/i);
  });

  test('solves the rest beside a broken file and a station with no data, and exits with 3', async () => {
    const folder = copyWithout(/GD05/);
    const good = fs
      .readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .find((name) => /GD07.*rnx/.test(name))!;
    const lines = fs.readFileSync(join(folder, good), 'latin1').split('\n');
    const epochLine = lines.findIndex((line) => line.startsWith('>'));
    fs.writeFileSync(join(folder, 'broken.rnx'), `${lines.slice(0, epochLine + 2).join('\n')}\nG1`);
    const result = await run(folder, '--references', 'GD08,GD03,GD10');
    expect(result.status).toBe(3);
    expect(result.stderr).toMatch(/broken\.rnx, line \d+: .*ends inside/);
    expect(result.stderr).toMatch(/GD05 has no data.*remove it from the station table/);
    expect(find(rowsOf(result.read('solutions.csv')), 'GD07').status).toBe('fixed');
    expectWeights(result.summary(), {
      GD01: { GD03: 1.8172, GD10: -0.1808, squares: 3.33 },
      GD07: { GD03: 0.423, GD10: 0.1199, squares: 0.19 },
    });
  });

  test('without a table assumes the roles, and with two references says why nothing is corrected', async () => {
    const result = await run(copyWithout(/stations\.csv|GD05|GD10|GD01/));
    expect(result.status).toBe(0);
    expect(result.stderr).toMatch(
      /no station table.*References \(dual frequency\): GD03, GD08\. Monitors: GD07/,
    );
    expect(
      rowsOf(result.read('assumed-stations.csv')).map(({ id, role }) => `${id} ${role}`),
    ).toEqual(['GD03 reference', 'GD08 reference', 'GD07 monitor']);
    const rows = rowsOf(result.read('solutions.csv'));
    expect(find(rows, 'GD07', 'direct').x_m).not.toBe('');
    expect(find(rows, 'GD08', 'dual').status).toBe('fixed');
    expect(find(rows, 'GD07').status).toBe('rejected');
    expect(result.stderr).toMatch(/needs three dual-frequency references/);
    expect(result.summary().warnings.map(({ code }: { code: string }) => code)).toContain(
      'local-frame',
    );
  });

  test('names the missing orbits and their days', async () => {
    const result = await run(copyWithout(/N\.rnx|GD05|GD10|GD01|GD03/));
    expect(result.status).toBe(2);
    expect(result.stderr).toMatch(/no navigation or SP3 file.*Add .* for 2013-04-01/);
    expect(fs.readdirSync(result.cwd)).toEqual([]);
  });

  test.each([
    [
      'an empty folder',
      () => [copyWithout(/\.(rnx|atx|json)$|truth/)],
      /holds no data files\. Put/,
    ],
    ['a missing folder', () => ['nowhere'], /nowhere: .*no such file.*Check the path/],
    ['a wrong session', () => [nansha, '--session', '5h'], /Choose among 1h, 2h/],
    [
      'an ANTEX file that is none',
      () => [nansha, '--antex', join(nansha, 'truth.csv')],
      /not an ANTEX file/,
    ],
  ])('refuses %s with the cause and the remedy', async (_, args, message) => {
    const [folder, ...flags] = args();
    expect(await run(folder, ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test('leaves no process and no file behind after Ctrl-C', async () => {
    const temporary = join(scratch.path, 'tmp');
    fs.mkdirSync(temporary, { mode: 0o755 });
    const child = startCommand(['process', nansha, '--out', join(temporary, 'out')], {
      ...env,
      TMPDIR: temporary,
    });
    await child.printed(/Reading files|Solving/);
    const [store] = fs.readdirSync(temporary);
    const server = fs
      .readFileSync(join(temporary, store, 'postgres', 'postmaster.pid'), 'utf8')
      .split('\n')[0];
    const probe = () => process.kill(Number(server), 0);
    expect(probe).not.toThrow();
    expect(await child.stop('SIGINT')).toBe(130);
    expect(probe).toThrow('ESRCH');
    expect(fs.readdirSync(temporary)).toEqual([]);
  });
});
