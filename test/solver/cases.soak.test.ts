import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type Ecef, toEnu } from '@groundshift/geodesy';
import {
  groundshift,
  hasSharedData,
  type Row,
  rowsOf,
  scratchFolder,
  sharedData,
} from '@groundshift/testing';
import { errorMm, find, positionOf } from '../pipeline/pipeline.fixture';

const ANTEX = ['--antex', sharedData('formats', 'antex', 'igs05.atx')];

/** Makes one of the shared cases, and processes it as a user would. */
async function processCase(name: string, args: string[] = []) {
  const scratch = scratchFolder();
  onTestFinished(scratch.remove);
  const [input, out] = [join(scratch.path, 'in'), join(scratch.path, 'out')];
  execFileSync(process.execPath, [sharedData('..', 'cases', 'make.mjs'), name, input]);
  const { status, stderr } = await groundshift(['process', input, '--out', out, ...args]);
  expect(status, stderr).toBe(0);
  const { movements, warnings } = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  const named = (pattern: RegExp) =>
    warnings.filter(({ code }: { code: string }) => pattern.test(code));
  return { rows: rowsOf(readFileSync(join(out, 'solutions.csv'))), movements, named };
}

const offMm = (row: Row, from: Ecef) => toEnu(positionOf(row), from).map((m) => 1000 * m);
const within = (mm: number, toleranceMm: number) =>
  expect.toSatisfy((value: number) => Math.abs(value - mm) <= toleranceMm);

describe.runIf(hasSharedData())('the shared case', () => {
  test('late-slip gives a step of a metre, and a row at the new place', async () => {
    const { rows, movements } = await processCase('late-slip');
    const size = { east_mm: within(1000, 10), north_mm: within(0, 10) };
    expect(movements).toMatchObject([
      { station: 'UBLX', kind: 'step', time: '2013-04-05T20:53:46Z', ...size },
    ]);
    const row = find(rows, 'UBLX', 'direct');
    expect(row).toMatchObject({
      status: 'fixed',
      note: expect.stringContaining('after the last step'),
    });
    expect(errorMm(row)).toMatchObject({ east: within(1000, 10), north: within(0, 10) });
  });

  test('moving-monitor names the slip and the creep, and leaves the still one alone', async () => {
    const { rows, movements } = await processCase('moving-monitor');
    expect(movements).toMatchObject([
      { station: 'CREEP', kind: 'creep', time: '2021-01-01T00:00:00Z', east_mm: within(300, 10) },
      {
        station: 'SLIP',
        kind: 'step',
        time: '2021-01-01T18:00:00Z',
        east_mm: within(400, 10),
        up_mm: within(-300, 15),
      },
    ]);
    const still = positionOf(find(rows, 'STILL'));
    expect(rows.filter(({ status }) => status !== 'fixed')).toEqual([]);
    expect(offMm(find(rows, 'CREEP'), still)).toEqual([
      within(150, 10),
      within(0, 10),
      within(0, 15),
    ]);
    expect(offMm(find(rows, 'SLIP'), still)).toEqual([
      within(400, 10),
      within(0, 10),
      within(-300, 15),
    ]);
  });

  test('reference-antenna-swap names DELF, and keeps its step from the monitor', async () => {
    const { rows, named } = await processCase('reference-antenna-swap');
    expect(named(/moved|disagree/)).toMatchObject([{ code: 'moved-in-session', station: 'DELF' }]);
    expect(
      Math.hypot(...offMm(find(rows, 'ZEGV'), [3908910.3935, 330932.7756, 5012262.6257])),
    ).toBeLessThan(6);
  });

  test('blank-references does not blame the surveyed one', async () => {
    const { rows, named } = await processCase('blank-references', ANTEX);
    expect(named(/moved|disagree/)).toEqual([]);
    const row = find(rows, 'MLVL');
    const sigmasMm = [row.sigma_east_mm, row.sigma_north_mm, row.sigma_up_mm].map(Number);
    expect(offMm(row, [4201577.2201, 189859.86, 4779064.5732])).toEqual(
      sigmasMm.map((mm) => within(0, 3 * mm)),
    );
  });

  test('no-table-paris fixes every baseline', async () => {
    const { rows } = await processCase('no-table-paris', ANTEX);
    expect(rows.map(({ status }) => status)).toEqual(Array(4).fill('fixed'));
  });

  test('inconsistent-references says so, and still corrects', async () => {
    const { rows, named } = await processCase('inconsistent-references', ANTEX);
    expect(named(/moved|disagree/)).toMatchObject([{ code: 'references-disagree' }]);
    const row = find(rows, 'MLVL');
    expect(row.status).toBe('fixed');
    expect(Math.abs(errorMm(row).north)).toBeLessThan(4 * Number(row.sigma_north_mm));
  });

  test('non-integer-phases fixes no monitor', async () => {
    const monitors = (await processCase('non-integer-phases', ANTEX)).rows.filter(({ station }) =>
      station.startsWith('FR'),
    );
    expect(monitors).toHaveLength(60);
    expect(monitors.filter(({ status }) => status === 'fixed')).toEqual([]);
  });

  test.each([
    ['duty-cycle', 'corrected', 40],
    ['duty-cycle-ublox', 'direct', 10],
  ])('%s fixes most spells, and none wrongly', async (name, mode, fewest) => {
    const { rows, movements } = await processCase(name, ['--session', '1h']);
    const fixed = rows.filter((row) => row.mode === mode && row.status === 'fixed');
    expect(fixed.length).toBeGreaterThanOrEqual(fewest);
    // A wrong integer moves a position by a decimetre or so.
    expect(Math.max(...fixed.map((row) => errorMm(row).horizontal))).toBeLessThan(40);
    expect(movements).toEqual([]);
  });
});
