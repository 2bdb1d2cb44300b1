import { deviation, mean } from 'd3-array';
import type { Ecef } from '@groundshift/geodesy';
import type { Solution } from '@groundshift/solutions';
import { errorMm } from './network.fixture';

export interface Judged {
  solution: Solution;
  truth: Ecef;
}

const AXES = [0, 1, 2];

/** Of the solutions that have a position; east, north and up in mm. */
export function accuracyOf(all: Judged[]) {
  const solved = all.flatMap(({ solution, truth }) =>
    solution.sigmaM
      ? { error: errorMm(solution, truth), sigma: solution.sigmaM.map((m) => 1000 * m) }
      : [],
  );
  const rms = (value: (one: (typeof solved)[number]) => number) =>
    Math.sqrt(mean(solved, (one) => value(one) ** 2) ?? NaN);
  const within = solved.flatMap(({ error, sigma }) =>
    AXES.map((axis) => Math.abs(error[axis]) <= 2 * sigma[axis]),
  );
  return {
    count: solved.length,
    scatterMm: AXES.map((axis) => deviation(solved, ({ error }) => error[axis]) ?? NaN),
    rmsErrorMm: AXES.map((axis) => rms(({ error }) => error[axis])),
    sigmaMm: AXES.map((axis) => rms(({ sigma }) => sigma[axis])),
    worstMm: Math.max(...solved.map(({ error }) => Math.hypot(...error))),
    withinTwoSigma: mean(within, Number) ?? NaN,
  };
}

export const onlyFixed = (all: Judged[]) =>
  all.filter(({ solution }) => solution.status === 'fixed');

export const triple = (values: number[]) =>
  values.map((value) => (Number.isNaN(value) ? '-' : value.toFixed(1))).join(' / ');
