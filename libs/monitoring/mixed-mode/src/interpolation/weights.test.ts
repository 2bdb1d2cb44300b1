import { Matrix, pseudoInverse } from 'ml-matrix';
import { expect, test } from 'vitest';
import { type Ecef, fromEnu } from '@groundshift/geodesy';
import { DEFAULT_SOLVER_SETTINGS } from '@groundshift/solutions';
import { planNetwork } from './plan';
import { interpolationWeights } from './weights';

const ORIGIN: Ecef = [-2_352_000, 5_396_000, 2_446_000];
const sites = (kilometres: Record<string, number[]>) =>
  Object.entries(kilometres).map(([id, [east, north]]) => ({
    id,
    marker: fromEnu([1000 * east, 1000 * north, 0], ORIGIN),
  }));
const MONITOR = sites({ M: [0, 0] });
const NEAR = { A: [-3, -2], B: [3, -2], C: [0, 4], D: [4, 4] };

test('more than three references get the minimum-norm solution of the constraints', () => {
  const offsets: [number, number][] = [
    [-3, -2],
    [5, -1],
    [0, 4],
    [7, 6],
    [-2, 9],
  ];
  const constraints = new Matrix(offsets.map((offset) => [1, ...offset])).transpose();
  const oracle = pseudoInverse(constraints).getColumn(0);
  interpolationWeights(offsets)!.forEach((weight, at) =>
    expect(weight).toBeCloseTo(oracle[at], 10),
  );
});

test('a far reference is passed over unless it is named, and `three` keeps a triangle', () => {
  const references = sites({ FAR: [200, 0], ...NEAR });
  const chosen = (changes: object) =>
    Object.keys(
      planNetwork(references, MONITOR, { ...DEFAULT_SOLVER_SETTINGS, ...changes }).interpolations.M
        .weights,
    );
  expect(chosen({})).toEqual(['A', 'B', 'C', 'D']);
  expect(chosen({ interpolation: 'three' })).toEqual(['A', 'B', 'C']);
  expect(chosen({ references: ['c', 'far', 'a'] })).toEqual(['C', 'FAR', 'A']);
});

test.each([
  ['too-few-references', { A: [1, 0], B: [0, 1] }],
  ['collinear-references', { A: [-5, 1], B: [0, 1.001], C: [5, 1] }],
  ['extrapolation', { A: [50, 0], B: [51, 0], C: [50, 1] }],
])('a layout that cannot correct is refused as %s', (code, layout) => {
  const plan = planNetwork(sites(layout), MONITOR, DEFAULT_SOLVER_SETTINGS);
  expect(plan).toMatchObject({ warnings: [{ code }] });
  expect(plan.interpolations).toEqual({});
});
