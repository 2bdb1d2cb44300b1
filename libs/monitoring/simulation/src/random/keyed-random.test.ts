import { expect, it } from 'vitest';
import { normal, smoothNoise, subkey } from './keyed-random';

const COUNT = 100_000;
const meanOf = (value: (index: number) => number) =>
  Array.from({ length: COUNT }, (_, index) => value(index)).reduce((a, b) => a + b) / COUNT;
const [first, second] = [subkey(1, 'GD01'), subkey(1, 'GD02')];

it('draws standard normal deviates', () => {
  expect(meanOf((index) => normal(first, index))).toBeCloseTo(0, 1);
  expect(meanOf((index) => normal(first, index) ** 2)).toBeCloseTo(1, 1);
  expect(meanOf((index) => Number(Math.abs(normal(first, index)) < 2))).toBeCloseTo(0.9545, 2);
});

it('correlates neither neighbouring keys nor neighbouring indexes', () => {
  const fourSigmas = 4 / Math.sqrt(COUNT);
  expect(Math.abs(meanOf((at) => normal(first, at) * normal(second, at)))).toBeLessThan(fourSigmas);
  expect(Math.abs(meanOf((at) => normal(first, at) * normal(first, at + 1)))).toBeLessThan(
    fourSigmas,
  );
});

it('smooths noise without losing its variance', () => {
  expect(meanOf((index) => smoothNoise(first, index / 7.3) ** 2)).toBeCloseTo(1, 1);
});
