import { expect, test } from 'vitest';
import { runningMean } from './running-mean';

const at = (time: number, valueMm: number, fixed = true) => ({ time, valueMm, sigmaMm: 1, fixed });
const rounded = (lines: number[][][]) =>
  lines.map((line) => line.map(([time, mm]) => [time, Math.round(mm)]));

test('it averages the fixed epochs up to each one, and starts anew at gaps and steps', () => {
  const samples = [at(0, 2), at(10, 4), at(15, 500, false), at(20, 8), at(30, 60), at(90, 70)];
  expect(rounded(runningMean(samples, 20, [30]))).toEqual([
    [
      [0, 2],
      [10, 3],
      [20, 6],
    ],
    [[30, 60]],
    [[90, 70]],
  ]);
});
