import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { YEAR_S } from '@groundshift/geodesy';
import { filterSeries } from '../series';
import { syntheticSeries } from '../synthetic-series.fixture';
import { flickerProcesses, NoiseFilter } from './noise-filter';

describe('the noise filter, against the dense covariance of a series with gaps', () => {
  const series = filterSeries(
    syntheticSeries({ count: 60 }),
    (_, i) => i % 5 !== 1 && (i < 20 || i > 30),
  );
  const time = [...series.time];
  const values = series.offsetMm.up;
  const whiteMm = series.time.map((_, index) => 2 + (index % 3));
  const processes = flickerProcesses(series);
  const filter = new NoiseFilter(processes, whiteMm, 1.5);
  const flicker = (lagS: number) =>
    Array.from({ length: processes.count }, (_, k) => Math.exp(-lagS / (86_400 * 6 ** k))).reduce(
      (sum, correlation) => sum + (correlation * 1.5 ** 2 * Math.log(6)) / Math.PI,
      0,
    );
  const weights = inverse(
    new Matrix(
      time.map((a, i) =>
        time.map((b, j) => flicker(Math.abs(a - b)) + (i === j ? whiteMm[i] ** 2 : 0)),
      ),
    ),
  );
  const form = (a, b) =>
    Matrix.rowVector([...a])
      .mmul(weights)
      .mmul(Matrix.columnVector([...b]))
      .get(0, 0);

  it('whitens', () => {
    expect(Math.hypot(...filter.whiten(values)) ** 2).toBeCloseTo(form(values, values), 8);
  });

  it('gives the normal equation of every step and change of rate', () => {
    const [information, products] = [
      filter.eventInformation(),
      filter.eventProducts(filter.whiten(values)),
    ];
    time.forEach((from, index) => {
      const step = time.map((moment) => Number(moment >= from));
      const ramp = time.map((moment) => Math.max(moment - from, 0) / YEAR_S);
      expect(information.step[index]).toBeCloseTo(form(step, step), 8);
      expect(products.step[index]).toBeCloseTo(form(step, values), 8);
      expect(information.ramp[index]).toBeCloseTo(form(ramp, ramp), 10);
      expect(products.ramp[index]).toBeCloseTo(form(ramp, values), 10);
    });
  });
});
