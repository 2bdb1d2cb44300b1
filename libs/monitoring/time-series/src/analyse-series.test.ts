import { describe, expect, it } from 'vitest';
import { DAY_S, formatGpsDate, formatGpsTime, HOUR_S } from '@groundshift/geodesy';
import { analyseSeries, robustTrend } from './analyse-series';
import { analysisSchema } from './analysis';
import { NOISE_MIXES, START, syntheticSeries } from './synthetic-series.fixture';

const dayAt = (days: number) => formatGpsDate(START + days * DAY_S);
const expectWithin = (value: number, truth: number, sigma: number) =>
  expect(Math.abs(value - truth)).toBeLessThan(3 * sigma);

describe('the analysis of a series', () => {
  it.each([0, 1, 2, 3, 4, 5, 6, 7])('gives finite figures or none for %i solutions', (count) => {
    for (const mix of [NOISE_MIXES.none, NOISE_MIXES.white]) {
      const analysis = analysisSchema.parse(analyseSeries(syntheticSeries({ count, mix })));
      expect(analysis.method).toBe(count < 3 ? null : 'robust-trend');
    }
  });

  it('names MIDAS once the series is long enough for it', () => {
    const methodOf = (count: number) => analyseSeries(syntheticSeries({ count })).method;
    expect([300, 400].map(methodOf)).toEqual(['robust-trend', 'midas']);
  });

  it('gives a short trend an uncertainty that holds under flicker noise', () => {
    const ratios = Array.from({ length: 150 }, (_, seed) => {
      const trend = robustTrend(syntheticSeries({ count: 120, seed, mix: NOISE_MIXES.even }), []);
      return trend.mmPerYear.up / trend.uncertaintyMmPerYear.up;
    });
    // A white-noise fit gives about 3 here.
    const spread = Math.hypot(...ratios) / Math.sqrt(ratios.length);
    expect(spread).toBeGreaterThan(0.75);
    expect(spread).toBeLessThan(1.25);
  });

  it('flags outliers, keeps them in the count, and is not swayed by them', () => {
    const motion = ({ index, years }) => ({
      up: -40 * years + ([50, 51, 198].includes(index) ? 300 : 0),
    });
    const analysis = analyseSeries(syntheticSeries({ count: 200, motion }));
    expect(analysis.outliers.map(({ time }) => time.slice(0, 10))).toEqual(
      [50, 51, 198].map(dayAt),
    );
    expect(analysis).toMatchObject({ solutions: 200, steps: [] });
    expectWithin(analysis.velocity_mm_per_year.up, -40, analysis.uncertainty_mm_per_year.up);
  });

  it.each([
    [1, 12, []],
    [2, 12, []],
    [1, 500, [{ confirmed: false }]],
    [2, 500, [{ confirmed: false }]],
  ])('takes the last %i solutions, %i mm off, to await confirmation', (solutions, east, steps) => {
    const motion = ({ index }) => ({ east: index >= 60 - solutions ? east : 0 });
    const levelMm = { east: 1.8, north: 1.8, up: 5 };
    const analysis = analyseSeries(
      syntheticSeries({ count: 60, mix: NOISE_MIXES.even, levelMm, motion }),
    );
    expect(analysis).toMatchObject({ outliers: [], steps, awaiting_confirmation: { solutions } });
    expectWithin(analysis.awaiting_confirmation.size_mm.east, east, 2.5);
  });

  it('finds annual and semi-annual terms only when the span allows', () => {
    const motion = ({ years }) => ({
      up: 10 * Math.cos(2 * Math.PI * (years - 0.25)),
      east: 4 * Math.cos(4 * Math.PI * years),
    });
    expect(analyseSeries(syntheticSeries({ count: 500, motion })).seasonal).toBeNull();
    const { annual, semiannual } = analyseSeries(syntheticSeries({ count: 1100, motion })).seasonal;
    expectWithin(annual.amplitude_mm.up, 10, annual.uncertainty_mm.up);
    expectWithin(semiannual.amplitude_mm.east, 4, semiannual.uncertainty_mm.east);
    expectWithin(annual.peak_day.up, 91, 4);
  });

  it('dates and sizes an unknown step, and keeps it out of the trend', () => {
    const motion = ({ index }) => (index >= 120 ? { north: 15 } : {});
    const analysis = analyseSeries(syntheticSeries({ count: 200, motion }));
    expect(analysis.steps).toMatchObject([
      { date: dayAt(120), source: 'detected', reversed: false },
    ]);
    expectWithin(analysis.steps[0].size_mm.north, 15, analysis.steps[0].uncertainty_mm.north);
    expectWithin(analysis.velocity_mm_per_year.north, 0, analysis.uncertainty_mm_per_year.north);
  });

  it('sizes a known step instead of detecting it, and lists one outside the data unsized', () => {
    const series = syntheticSeries({
      count: 200,
      motion: ({ index }) => ({ up: index > 80 ? 60 : 0 }),
    });
    const known = [80, 300].map((day) => ({
      time: START + day * DAY_S,
      source: 'equipment' as const,
      note: 'New antenna',
    }));
    const { steps } = analyseSeries(series, known);
    expect(steps).toMatchObject([{ date: dayAt(80), source: 'equipment' }, { size_mm: null }]);
    expectWithin(steps[0].size_mm.up, 60, steps[0].uncertainty_mm.up);
  });

  it('marks steps that undo each other as reversed', () => {
    const motion = ({ index }) => ({ up: index >= 100 && index < 130 ? 50 : 0 });
    const { steps } = analyseSeries(syntheticSeries({ count: 300, motion }));
    expect(steps.map(({ reversed }) => reversed)).toEqual([true, true]);
  });

  it('tells a change of rate from a step', () => {
    const motion = ({ years }) => ({ up: -100 * Math.max(years - 1, 0) });
    const { rate_change: change, steps } = analyseSeries(syntheticSeries({ count: 600, motion }));
    expect(steps).toEqual([]);
    expect(change.date > dayAt(340) && change.date < dayAt(390)).toBe(true);
    const difference = change.after_mm_per_year.up - change.before_mm_per_year.up;
    expectWithin(difference, -100, change.uncertainty_mm_per_year.up);
  });

  it('dates an old step in a year of hourly solutions to its day, and a fresh one to its hour', () => {
    const count = 400 * 24;
    const motion = ({ index }) => ({
      east: (index >= 100 * 24 ? 12 : 0) + 5 * Math.sin((2 * Math.PI * index) / 24),
      up: (index >= count - 4 ? -40 : 0) + (index === 500 ? 200 : 0),
    });
    const series = syntheticSeries({ count, intervalS: HOUR_S, mix: NOISE_MIXES.white, motion });
    const { steps, outliers, scatter_mm: scatterMm } = analyseSeries(series);
    const stepHours = [100 * 24, count - 4];
    expect(steps.map(({ time }) => time)).toEqual(
      stepHours.map((hour) => formatGpsTime(START + hour * HOUR_S)),
    );
    expectWithin(steps[0].size_mm.east, 12, steps[0].uncertainty_mm.east);
    expectWithin(steps[1].size_mm.up, -40, steps[1].uncertainty_mm.up);
    expect(outliers.map(({ time }) => time)).toEqual([formatGpsTime(series.time[500])]);
    expectWithin(scatterMm.east, 2, 0.05);
  });
});
