import { gpsTimeOf } from '@groundshift/geodesy';
import { expect, it } from 'vitest';
import { decimal, percent, period, signed } from './wording';

it('gives no sign to what rounds to zero', () => {
  expect([decimal(-0.04), signed(0.04), signed(-1.26), signed(1.26)]).toEqual([
    '0.0',
    '0.0',
    '−1.3',
    '+1.3',
  ]);
});

it('never rounds a share up to the whole', () => {
  expect([percent(0.999), percent(1), percent(0 / 0)]).toEqual(['99%', '100%', '–']);
});

it('names whole days inclusively and other periods by their bounds', () => {
  const start = gpsTimeOf(2021, 1, 1);
  expect(period({ start, end: gpsTimeOf(2021, 1, 2) })).toBe('2021-01-01');
  expect(period({ start, end: gpsTimeOf(2021, 1, 1, 6) })).toBe('2021-01-01 to 2021-01-01 06:00');
});
