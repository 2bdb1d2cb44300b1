import { expect, test } from 'vitest';
import { madeUpCarrier, madeUpSights } from '../baseline/made-up.fixture';
import { rowWeights } from './sights';

test('a faded signal loses weight, but only beyond what its elevation has cost it', () => {
  const { sights } = madeUpSights({});
  const carrier = madeUpCarrier({});
  const [high, low] = [Math.max, Math.min].map((pick) =>
    sights.weights.indexOf(pick(...sights.weights)),
  );
  carrier.fadeDb[high] = 25;
  carrier.fadeDb[low] = 3;
  const weights = rowWeights(sights, carrier);
  expect(weights[high]).toBeCloseTo(0.01, 6);
  expect(weights[low]).toBe(sights.weights[low]);
});
