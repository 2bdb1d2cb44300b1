import { DAY_S } from '@groundshift/geodesy';
import { describe, expect, it } from 'vitest';
import { MIDNIGHT, observationsAt } from './observations.fixture';
import { sliceObservations, splitObservations } from './slice';

describe('cutting observations', () => {
  const observations = observationsAt([-30.01, -0.01, 29.99, DAY_S - 0.01, 3 * DAY_S]);

  it('gives a tag at 23:59:59.99 to the day that follows', () => {
    expect(sliceObservations(observations, { start: MIDNIGHT, end: MIDNIGHT + DAY_S })).toEqual(
      observationsAt([-0.01, 29.99]),
    );
  });

  it('splits into the days that have data', () => {
    const days = splitObservations(observations, DAY_S);
    expect(days.map(({ span }) => (span.start - MIDNIGHT) / DAY_S)).toEqual([-1, 0, 1, 3]);
    for (const day of days)
      expect(day.observations).toEqual(sliceObservations(observations, day.span));
  });
});
