import { describe, expect, it } from 'vitest';
import { read } from '../reading.fixture';
import { GPS_L1, ONE, rinex2, rinex3, withHeader } from './observation-files.fixture';
import {
  epoch2,
  epoch3,
  header,
  labelled,
  smallFile,
  START,
  textOf,
  types2,
  types3,
} from './rinex.fixture';

describe('a cut or damaged file', () => {
  it('keeps its whole epochs, and says where it ends', async () => {
    const result = await read(smallFile().slice(0, -8), { name: 'cut.rnx' });
    expect(result.times).toEqual([START, START + 10]);
    expect(result.warnings).toMatchObject([{ code: 'truncated-file', leftOut: true }]);
    expect(result.warnings[0].message).toMatch(/^cut.rnx, line 13: .* 2021-03-04T05:06:20Z/);
  });

  it('says when the data ends long before the header has it', async () => {
    const last = labelled('  2021     3     4    23    59   30.0000000', 'TIME OF LAST OBS');
    expect((await withHeader(GPS_L1, last)).codes).toEqual(['ends-early']);
  });

  it('is an error with no whole epoch', async () => {
    expect((await read(smallFile().slice(0, 150))).codes).toEqual(['truncated-header']);
    expect((await rinex3()).codes).toEqual(['no-observations']);
  });

  it('gives up a RINEX 2 epoch that lacks a line, and reads the next', async () => {
    const short = epoch2(0, { G01: [1, 2], G02: [3, 4] }).toSpliced(1, 1);
    const result = await rinex2([types2('C1 L1')], short, epoch2(30, ONE));
    expect(result.times).toEqual([START + 30]);
    expect(result.trackNames).toEqual(['G01 1C']);
    expect(result.isIncomplete).toBe(true);
  });

  it('reads on in a file that is appended to its cut line', async () => {
    const appended = textOf(header('3.04', [types3('G', 'L1C C1C')]), epoch3(30, { G01: [7, 8] }));
    const result = await read(smallFile().slice(0, -8) + appended);
    expect(result.track('G01 1C').phase.at(-1)).toBe(7);
    expect(result.isIncomplete).toBe(true);
  });

  it('shows a fault three times, and counts the rest', async () => {
    const body = [0, 1, 2, 3, 4].flatMap((second) => epoch3(second, { ...ONE, G02: ['x'] }));
    const { warnings } = await rinex3(body);
    expect(warnings).toHaveLength(4);
    expect(warnings[3].message).toContain('2 more');
  });
});
