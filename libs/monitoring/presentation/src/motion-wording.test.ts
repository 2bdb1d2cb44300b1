import { expect, it } from 'vitest';
import { hasMoved, significantVelocity, summariseMotion } from '@groundshift/time-series';
import { describeMotion, describeMovement } from './motion-wording';

const describe = (east: number, north: number, up: number) =>
  describeMovement(
    significantVelocity({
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
  expect(describeMovement(significantVelocity(undefined))).toBe('no velocity yet');
});

const parts = (east: number, north: number, up: number) => ({ east, north, up });
const analysis = (up: number, sigma: number) => ({
  first: '2013-04-01T12:00:00Z',
  velocity_mm_per_year: parts(0, 0, up),
  uncertainty_mm_per_year: parts(sigma, sigma, sigma),
  steps: [],
  rate_change: null,
});
const step = (source: 'detected' | 'equipment') => ({
  date: '2013-04-09',
  time: '2013-04-09T06:00:00Z',
  source,
  note: '',
  confirmed: true,
  size_mm: parts(6, 8, -4),
  uncertainty_mm: parts(1, 1, 2),
});

it('says how fast and since when', () => {
  const motion = summariseMotion({ ...analysis(-12, 1), steps: [step('detected')] });
  expect(describeMotion(motion)).toBe(
    'sinking 12.0 mm/yr since 2013-04-01; step of 10.0 mm NE on 2013-04-09 06:00',
  );
});

it('says how much movement could hide in the noise', () => {
  expect(describeMotion(summariseMotion(analysis(-12, 50)))).toBe(
    'no movement found; up to 150 mm/yr could go unseen',
  );
});

it('does not take a change of equipment for movement', () => {
  expect(hasMoved(summariseMotion({ ...analysis(0, 1), steps: [step('equipment')] }))).toBe(false);
});

it('gives the present rate of a station whose mean velocity hides it', () => {
  const rate_change = {
    date: '2013-04-10',
    time: '2013-04-10T00:00:00Z',
    before_mm_per_year: parts(0, 0, 0),
    after_mm_per_year: parts(0, 0, -40),
    uncertainty_mm_per_year: parts(3, 3, 6),
  };
  const motion = summariseMotion({ ...analysis(-0.5, 1), rate_change });
  expect(hasMoved(motion)).toBe(true);
  expect(describeMotion(motion)).toBe('sinking 40.0 mm/yr since its rate changed on 2013-04-10');
});
