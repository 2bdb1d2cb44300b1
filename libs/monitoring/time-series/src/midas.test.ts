import { describe, expect, it } from 'vitest';
import { DAY_S, HOUR_S } from '@groundshift/geodesy';
import { midasVelocity } from './midas';
import { filterSeries } from './series';
import { NOISE_MIXES, START, syntheticSeries } from './synthetic-series.fixture';

const exact = (count: number, motion, intervalS = DAY_S) =>
  syntheticSeries({ count, mix: NOISE_MIXES.none, motion, intervalS });

describe('MIDAS', () => {
  it('survives slopes that are all the same', () => {
    const still = midasVelocity(exact(800, () => ({})));
    expect(still.mmPerYear).toEqual({ east: 0, north: 0, up: 0 });
    expect(still.uncertaintyMmPerYear).toEqual({ east: 0, north: 0, up: 0 });
  });

  it('pairs each day with the one a year on, forward and backward', () => {
    const { pairs, mmPerYear } = midasVelocity(exact(800, ({ years }) => ({ up: -7 * years })));
    expect(pairs).toHaveLength(2 * (800 - 365));
    expect(pairs.every(([a, b]) => b - a === 365 * DAY_S)).toBe(true);
    expect(mmPerYear.up).toBeCloseTo(-7, 9);
  });

  it('is blind to an annual cycle and to an unknown step', () => {
    const motion = ({ years }) => ({
      east: 3 * years + 8 * Math.sin(2 * Math.PI * years) + (years > 2.5 ? 50 : 0),
    });
    expect(midasVelocity(exact(2200, motion)).mmPerYear.east).toBeCloseTo(3, 1);
  });

  it('forms no pair that spans or touches a known step', () => {
    const step = START + 500 * DAY_S;
    const gappy = filterSeries(
      exact(1200, () => ({})),
      (_, index) => index % 7 !== 0,
    );
    const { pairs } = midasVelocity(gappy, [step]);
    expect(pairs.filter(([a, b]) => b >= step && a < step + DAY_S)).toEqual([]);
    expect(pairs.some(([, b]) => b < step) && pairs.some(([a]) => a > step)).toBe(true);
  });

  it('drops days with sigmas over 30 mm in the plane or 100 mm in height', () => {
    const series = exact(800, () => ({}));
    [series.sigmaMm.east[10], series.sigmaMm.up[20], series.sigmaMm.up[30]] = [31, 101, 99];
    const used = new Set(midasVelocity(series).pairs.flat());
    expect([10, 20, 30].map((day) => used.has(series.time[day]))).toEqual([false, false, true]);
  });

  it('needs over a year between steps', () => {
    expect(midasVelocity(exact(365, () => ({})))).toBeUndefined();
    expect(
      midasVelocity(
        exact(700, () => ({})),
        [START + 350 * DAY_S],
      ),
    ).toBeUndefined();
  });

  it('counts the short sessions of a day as one solution', () => {
    const velocity = midasVelocity(
      exact(500 * 6, ({ years }) => ({ north: 4 * years }), 4 * HOUR_S),
    );
    expect(velocity.pairs).toHaveLength(2 * (500 - 365));
    expect(velocity.mmPerYear.north).toBeCloseTo(4, 6);
  });
});
