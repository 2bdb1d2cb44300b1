import { expect, test } from 'vitest';
import type { Ecef } from '@groundshift/geodesy';
import { StationMatcher } from './match-station';

const DELFT: Ecef = [3924687.7, 301132.8, 5001910.8];
const matcher = new StationMatcher([
  { name: 'Delf', position: DELFT },
  { name: 'EIJS', position: [4023086.7, 400394.9, 4916655.5] },
  { name: '0012' },
  { name: '12' },
  { name: 'P1' },
  { name: 'P10' },
]);

test.each([
  ['anything.obs', 'DELF', 'Delf'],
  ['anything.obs', 'DELF00NLD', 'Delf'],
  ['delf0010.21d.Z', 'Delft roof', 'Delf'],
  ['2021/EIJS00NLD_R_20210010000_01D_30S_MO.crx.gz', undefined, 'EIJS'],
  ['00120010.21o', undefined, '0012'],
  ['log.ubx', '12', '12'],
  ['p10_2021-01-01.ubx', undefined, 'P10'],
  ['p1/2021-01-01.ubx', undefined, 'P1'],
  ['p100.ubx', undefined, undefined],
  ['2021/12/log.ubx', undefined, undefined],
])('%s with marker %s belongs to %s', (name, markerName, station) => {
  expect(matcher.match({ name, markerName }).station?.name).toBe(station);
});

test("a file from another station's place is refused, and both are named", () => {
  expect(matcher.match({ name: 'eijs0010.21o', markerName: 'EIJS', position: DELFT })).toEqual({
    warnings: [
      expect.objectContaining({ leftOut: true, message: expect.stringMatching(/EIJS.*Delf/) }),
    ],
  });
});
