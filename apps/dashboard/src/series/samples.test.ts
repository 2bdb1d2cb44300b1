import type { PlotView } from '@groundshift/contracts';
import { DAY_S, gpsTimeOf } from '@groundshift/geodesy';
import { expect, it } from 'vitest';
import { partsOf } from './axes';
import { samplesOf, unbrokenRuns } from './samples';

const time = [1, 2, 5].map((day) => Date.UTC(2021, 0, day) / 1000);
const plot = {
  time,
  east_mm: [0, 0, 0],
  north_mm: [0, 0, 0],
  up_mm: [1, 2, 3],
  sigma_east_mm: [1, 1, 1],
  sigma_north_mm: [1, 1, 1],
  sigma_up_mm: [4, 5, 6],
  fixed: [true, true, false],
} as PlotView;
const up = partsOf()[2];

it('puts a solution at the middle of its session, where the fitted motion has it', () => {
  expect(samplesOf(plot, up, DAY_S)[2]).toEqual({
    time: gpsTimeOf(2021, 1, 5, 12),
    valueMm: 3,
    sigmaMm: 6,
    fixed: false,
  });
});

it('draws no band across missing sessions', () => {
  expect(unbrokenRuns(samplesOf(plot, up, DAY_S), 1.5 * DAY_S).map(({ length }) => length)).toEqual(
    [2, 1],
  );
});
