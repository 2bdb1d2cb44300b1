import { describe, expect, it } from 'vitest';
import { read } from '../reading.fixture';
import { compactHeader, compactRinex } from './hatanaka.fixture';
import { header, labelled, smallFile, START, textOf, types2, types3 } from './rinex.fixture';

const compact3 = (...lines: string[]) =>
  read(textOf(compactHeader('3.0'), header('3.04', [types3('G', 'C1C L1C')]), lines));
const epochLine = (second: number, list: string) =>
  `> 2021 03 04 05 06 ${second}.0000000  0  ${list.length / 3}      ${list}`;
/** Changes the tens of seconds, and perhaps the satellites. */
const nextEpoch = (tens: number, count = ' ', list = '') =>
  `${' '.repeat(19)}${tens}${' '.repeat(14)}${count}      ${list}`.trimEnd();

describe('Hatanaka files', () => {
  it('equal the plain file', async () => {
    const compact = await read(compactRinex(smallFile()));
    expect(compact.files[0].format).toBe('RINEX 3.04, Hatanaka');
    expect(compact.pieces).toEqual((await read(smallFile())).pieces);
  });

  it('sum differences of rising order, and keep a flag until it is blanked', async () => {
    const result = await compact3(
      ...[epochLine(10, 'G01'), '', '3&1000 3&-5000   1'],
      ...[nextEpoch(2), '', '7000 -1000'],
      ...[nextEpoch(3), '', '12000 0   &'],
      ...[nextEpoch(4), '', '6000 0'],
      ...[nextEpoch(5), '', '6000 0'],
    );
    expect(result.track('G01 1C')).toMatchObject({
      code: [1, 8, 27, 64, 125],
      phase: [-5, -6, -7, -8, -9],
      lossOfLock: [1, 1, 0, 0, 0],
    });
  });

  it('forget a satellite that was absent, while the clock runs on', async () => {
    const result = await compact3(
      ...[epochLine(10, 'G01G02'), '2&123456 00042', '3&1000 3&2000', '3&3000 3&4000   1'],
      ...[nextEpoch(2, '1', '   &&&'), '-17', '1000 1000'],
      ...[nextEpoch(3, '2', '   G02'), '3', '0 0', '3&8000 3&9000'],
    );
    expect(result.track('G01 1C').code).toEqual([1, 2, 3]);
    expect(result.track('G02 1C')).toMatchObject({
      epoch: [0, 2],
      phase: [4, 9],
      lossOfLock: [1, 0],
    });
    expect(result.codes).toEqual([]);
  });

  it('read nothing after damage until the file restarts', async () => {
    const result = await compact3(
      ...[epochLine(10, 'G01'), '', '3&1000 3&2000'],
      ...[nextEpoch(2), '', '1x00 1000'],
      ...[nextEpoch(3), '', '0 0'],
      ...[epochLine(40, 'G01'), '', '3&7000 3&8000'],
    );
    expect(result.times).toEqual([START + 10, START + 40]);
    expect(result.track('G01 1C').code).toEqual([1, 7]);
    expect(result.warnings).toMatchObject([{ code: 'damaged-record', line: 11, leftOut: true }]);
  });

  it('of version 1 carry events that change the header', async () => {
    const result = await read(
      textOf(
        compactHeader('1.0'),
        header('2.11', [types2('C1 L1')]),
        ['&21  3  4  5  6  0.0000000  0  1G01', '', '3&1000 3&2000'],
        [`&${' '.repeat(27)}4  2`, labelled('note', 'COMMENT'), types2('L1 C1')],
        ['&21  3  4  5  6 30.0000000  0  1G01', '', '3&4000 3&3000 1'],
      ),
    );
    expect(result.track('G01 1C')).toMatchObject({
      code: [1, 3],
      phase: [2, 4],
      lossOfLock: [0, 1],
    });
    expect(result.codes).toEqual([]);
  });

  it('keep their RINEX version when joined to another', async () => {
    const beidou = textOf(compactHeader('3.0'), header('3.02', [types3('C', 'L1X')]), [
      ...[epochLine(40, 'C06'), '', '3&1000'],
    ]);
    expect((await read(compactRinex(smallFile()) + beidou)).trackNames).toContain('C06 2X');
  });
});
