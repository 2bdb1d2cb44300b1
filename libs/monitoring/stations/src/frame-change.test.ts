import { expect, test } from 'vitest';
import { distanceM } from '@groundshift/geodesy';
import { FrameChange } from './frame-change';

const PLACES = { A: [6_378_137, 0, 0], B: [6_378_137, 20_000, 0], C: [6_378_137, 0, 20_000] };
const moved = (by: (place: number[], id: string) => number[]) =>
  Object.entries(PLACES).map(([id, from]) => ({
    id,
    from,
    to: from.map((value, axis) => value + by(from, id)[axis]),
  }));

test('a shift with a rotation and a scale reaches a monitor as it does the ground there', () => {
  const helmert = ([x, y, z]) => [
    0.5 + 1e-7 * x,
    -0.4 + 1e-7 * y + 2e-6 * z,
    0.3 + 1e-7 * z - 2e-6 * y,
  ];
  const shift = FrameChange.of(moved(helmert))!.shiftAt('M', { A: 0.1, B: 0.7, C: 0.2 });
  expect(distanceM(shift, helmert([6_378_137, 14_000, 4000]))).toBeLessThan(1e-6);
});

test.each([
  ['one reference alone is corrected', (_, id) => [id === 'A' ? 0.76 : 0, 0, 0]],
  ['each is corrected in its own way', (_, id) => [0.76, id === 'B' ? 0.3 : 0, 0]],
  ['a new survey moves each a little', (_, id) => [id === 'A' ? 0.004 : -0.003, 0.001, 0]],
])('it is no change of frame when %s', (_, by) => {
  expect(FrameChange.of(moved(by))).toBeUndefined();
});
