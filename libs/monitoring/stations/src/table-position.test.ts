import { expect, test } from 'vitest';
import { type Ecef, fromEnu } from '@groundshift/geodesy';
import { checkMonitorPosition } from './table-position';

const FOUND: Ecef = [3924687.7, 301132.8, 5001910.8];
const check = (marker: Ecef, neighbour = fromEnu([500, 0, 0], FOUND)) =>
  checkMonitorPosition({ id: 'P1', marker, found: FOUND }, () => [{ id: 'P2', marker: neighbour }])
    ?.message;

test("a monitor's coordinates may be rough, but not another's or above sea level", () => {
  expect(check(fromEnu([30, 0, 20], FOUND))).toBeUndefined();
  expect(check(fromEnu([30, 0, 0], FOUND), FOUND)).toMatch(/P1 is 30 m.*at P2's place/);
  expect(check(fromEnu([1, 0, -43], FOUND))).toMatch(/P1 is 43 m.*sea level/);
  expect(check([FOUND[0], -FOUND[1], FOUND[2]])).toMatch(/P1 is 600 km.*sign of the longitude/);
});
