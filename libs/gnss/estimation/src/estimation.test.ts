import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { kernels } from '@groundshift/kernels';
import { Cholesky } from './cholesky';
import { evidenceOf } from './integer-evidence';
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

test('a skyline gives the same solution and inverse as its dense matrix', () => {
  const first = Int32Array.of(0, 0, 1, 3, 2, 0);
  const dense = randomCovariance(6, uniform(9)).add(Matrix.eye(6).mul(2));
  const values: number[] = [];
  const rowAt = first.map((start, row) => {
    const at = values.length - start;
    for (let column = 0; column <= row; column++) {
      if (column < start) dense.set(row, column, 0).set(column, row, 0);
      else values.push(dense.get(row, column));
    }
    return at;
  });
  const none = { matrix: [], right: [], cross: [], precision: [] };
  const ofArcs = { arcMatrix: { first, rowAt, values }, arcRight: new Float64Array(6) };
  const factor = new Cholesky(
    kernels.solveNormals(ofArcs, none, none, 1, Array(6).fill(NaN))!.lower,
  );
  // Each ambiguity has a prior of 100 m.
  const oracle = inverse(dense.add(Matrix.eye(6).mul(100 ** -2)));
  factor
    .solve([1, 1, 1, 1, 1, 1])
    .forEach((value, at) => expect(value).toBeCloseTo(oracle.sum('row')[at], 10));
  const part = flat(oracle.selection([4, 1], [4, 1]));
  factor.inverse([4, 1]).forEach((value, at) => expect(value).toBeCloseTo(part[at], 10));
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
    const options = {
      freedom: 20,
      fewest: 4,
      ambiguities: means.map(() => ({ worth: 1, family: 0 })),
    };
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

  test('lets the others outvote a biased ambiguity', () => {
    const many = [1, 2, 3, 4, 5, 6, 7, 8, 9];
    expect(fix([...many, 0.45], precise(10))).toEqual([...many, NaN]);
  });

  test('finds the differences under an unknown clock, even if the best observed one is biased', () => {
    const mean = Float64Array.from([0.4, 1, 2, 3, 4, 5, 6, 7], (value) => value + 0.37);
    const covariance = flat(
      Matrix.eye(8)
        .mul(0.05 ** 2)
        .add(100),
    );
    const ambiguities = [...mean].map(() => ({ worth: 1, family: 0, clock: 0 }));
    const [biased, ...others] = fixIntegers(
      { mean, covariance },
      { freedom: 20, fewest: 4, ambiguities },
    );
    expect(biased).toBeNaN();
    expect(others.map((value) => value - others[0])).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });
});

describe('the evidence that integers exist', () => {
  const ratioOf = (fractions: number[]) => {
    const covariance = flat(Matrix.eye(fractions.length).mul(0.05 ** 2));
    const mean = Float64Array.from(fractions);
    const integers = mean.map((value) => (Math.abs(value) <= 0.25 ? 0 : NaN));
    return Math.exp(evidenceOf({ mean, covariance }, integers, []));
  };

  test('is strong for fractions near zero, and falls with each that contradicts', () => {
    const sound = [0.02, -0.05, 0.03, 0.06, -0.01];
    expect(ratioOf(sound)).toBeGreaterThan(1000);
    expect(ratioOf([...sound, 0.45]) / ratioOf(sound)).toBeCloseTo(0.1, 2);
  });

  test('averages 1 over random fractions, as a likelihood ratio must', () => {
    const random = uniform(3);
    const ratios = Array.from({ length: 20_000 }, () => ratioOf([random() - 0.5, random() - 0.5]));
    expect(ratios.reduce((sum, one) => sum + one) / ratios.length).toBeCloseTo(1, 0.7);
  });
});
