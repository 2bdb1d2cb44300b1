import { expect, it } from 'vitest';
import { columnPaths } from './paths';

it('keeps a lone spike and a gap when it thins points', () => {
  const level = Array.from({ length: 1000 }, (_, i) => [10, i === 500 ? 90 : 40] as const);
  const { all, middle } = columnPaths([...level, [20, 45]]);
  expect(all).toBe('M10 40V90');
  expect(middle).toBe('M10 40V40M20 45h0');
});
