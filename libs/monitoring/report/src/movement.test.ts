import { expect, it } from 'vitest';
import { describeMovement, movementOf } from './movement';

const describe = (east: number, north: number, up: number) =>
  describeMovement(
    movementOf({
      velocity_mm_per_year: { east, north, up },
      uncertainty_mm_per_year: { east: 1, north: 1, up: 2 },
    }),
  );

it.each([
  [0, 5, 0, 'moving N 5.0 mm/yr'],
  [-3, -4, 0, 'moving SW 5.0 mm/yr'],
  [-0.1, -5, 7, 'rising 7.0 mm/yr, moving S 5.0 mm/yr'],
  [5, 0, -5, 'moving E 5.0 mm/yr'],
  [2, 2, -5, 'no significant velocity'],
])('describes east %d, north %d and up %d mm/yr', (east, north, up, words) => {
  expect(describe(east, north, up)).toBe(words);
});

it('does not take an unknown velocity for rest', () => {
  expect(describeMovement(movementOf(undefined))).toBe('no velocity yet');
});
