import { describe, expect, it } from 'vitest';
import { DAY_S, WEEK_S } from '@groundshift/geodesy';
import { improvement, weeklyRepeatability } from './repeatability';
import { seriesOf } from './series';

const point = (day: number, up: number, sigma = 1) => ({
  time: 2000 * WEEK_S + (day + 0.5) * DAY_S,
  offsetMm: { east: 0, north: 0, up },
  sigmaMm: { east: 1, north: 1, up: sigma },
});

describe('weekly WRMS', () => {
  it('is the mean over the weeks that have three solutions', () => {
    const weeks = [
      [1, 2, 3],
      [10, 13, 16],
      [0, 100],
    ];
    const points = weeks.flatMap((values, week) =>
      values.map((up, day) => point(7 * week + day, up)),
    );
    expect(weeklyRepeatability(seriesOf(points)).wrmsMm).toEqual({
      east: 0,
      north: 0,
      up: 2,
      position: 2,
    });
  });

  it('weighs by the sigmas', () => {
    // Weights 1, 1 and 1/4 put the mean at 1: 3/2 · (1 + 1 + 16) / 2.25 = 12.
    const series = seriesOf([point(0, 0), point(1, 0), point(2, 9, 2)]);
    expect(weeklyRepeatability(series).wrmsMm.up).toBeCloseTo(Math.sqrt(12), 12);
  });

  it("gives the paper's gain at GD07 from its WRMS", () => {
    const wrms = (position: number) => ({ east: 0, north: 0, up: 0, position });
    expect(improvement(wrms(17.2), wrms(7.2))).toBeCloseTo(0.58, 2);
  });
});
