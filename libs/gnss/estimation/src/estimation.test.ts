import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { Cholesky } from './cholesky';
import { fixIntegers } from './integer-fixing';
import { searchIntegers } from './lambda';
import { median } from './median';

function uniform(seed: number) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function randomCovariance(size: number, random: () => number) {
  const factor = Matrix.rand(size, size, { random }).sub(0.5);
  return factor.mmul(factor.transpose()).add(Matrix.eye(size).mul(0.01));
}

const flat = (matrix: Matrix) => Float64Array.from(matrix.to1DArray());

test('Cholesky inverts and solves as ml-matrix does, and refuses an indefinite matrix', () => {
  const matrix = randomCovariance(12, uniform(5));
  const factor = Cholesky.of(flat(matrix), 12)!;
  const oracle = inverse(matrix);
  factor.inverse().forEach((value, at) => expect(value).toBeCloseTo(flat(oracle)[at], 8));
  factor
    .solve(new Float64Array(12).fill(1))
    .forEach((value, at) => expect(value).toBeCloseTo(oracle.sum('row')[at], 8));
  expect(Cholesky.of(Float64Array.of(1, 2, 2, 1), 2)).toBeUndefined();
});

test('the median of short and long lists', () => {
  expect(median([5, 1, 3, 100])).toBe(4);
  expect(median(Array.from({ length: 101 }, (_, at) => (at * 37) % 101))).toBe(50);
});

test('LAMBDA finds the two nearest integer vectors that an exhaustive search finds', () => {
  const random = uniform(11);
  for (let trial = 0; trial < 30; trial++) {
    const covariance = randomCovariance(3, random);
    const precision = inverse(covariance).to2DArray();
    const mean = Float64Array.from([0, 1, 2], () => 100 * random());
    const misfits: number[] = [];
    for (let code = 0; code < 11 ** 3; code++) {
      const off = [1, 11, 121].map(
        (base, at) => Math.round(mean[at]) + (Math.floor(code / base) % 11) - 5 - mean[at],
      );
      misfits.push(
        precision.reduce(
          (all, row, a) => all + row.reduce((sum, p, b) => sum + p * off[a] * off[b], 0),
          0,
        ),
      );
    }
    const [best, second] = misfits.sort((a, b) => a - b);
    const search = searchIntegers({ mean, covariance: flat(covariance) })!;
    expect(search.best.misfit).toBeCloseTo(best, 6);
    expect(search.second.misfit).toBeCloseTo(second, 6);
  }
});

describe('fixing', () => {
  const fix = (means: number[], sigmas: number[]) => {
    const covariance = flat(Matrix.diag(sigmas.map((sigma) => sigma ** 2)));
    const options = { freedom: 20, fewest: 4, worth: means.map(() => 1) };
    return [...fixIntegers({ mean: Float64Array.from(means), covariance }, options)];
  };
  const precise = (count: number) => Array<number>(count).fill(0.05);

  test('takes precise ambiguities, and leaves an imprecise one', () => {
    expect(fix([1.02, 2.97, 5.01, 7.04, 9, 4.1], [...precise(5), 0.6])).toEqual([
      1,
      3,
      5,
      7,
      9,
      NaN,
    ]);
  });

  test('refuses imprecise ambiguities, however near to integers they happen to lie', () => {
    expect(fix([1, 3, 5, 7, 9], Array(5).fill(0.3))).toEqual(Array(5).fill(NaN));
  });

  test('lets many outvote a biased ambiguity, but not a few', () => {
    const many = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    expect(fix([...many, 0.45], precise(10))).toEqual([...many, NaN]);
    expect(fix([1, 2, 3, 4, 5, 0.45], precise(6))).toEqual(Array(6).fill(NaN));
  });
});
