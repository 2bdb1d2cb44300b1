import { expect, it } from 'vitest';
import { describeMotion, hasMoved, summariseMotion } from './motion-summary';
import { analysis } from './report-data.fixture';

const parts = (east: number, north: number, up: number) => ({ east, north, up });
const step = (source: 'detected' | 'equipment') => ({
  date: '2013-04-09',
  time: '2013-04-09T06:00:00Z',
  source,
  note: '',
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
