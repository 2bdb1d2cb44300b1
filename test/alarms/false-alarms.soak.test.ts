import { expect, test } from 'vitest';
import {
  NOISE_MIXES,
  syntheticSeries,
} from '../../libs/monitoring/time-series/src/synthetic-series.fixture';
import { replay } from './replay.fixture';

test('the default rules raise at most one false alarm in ten simulated station-years', () => {
  const quarters = Array.from({ length: 40 }, (_, seed) =>
    syntheticSeries({ count: 92, seed, mix: NOISE_MIXES.even }),
  );
  expect(quarters.flatMap((series) => replay(series)).length).toBeLessThanOrEqual(1);
});
