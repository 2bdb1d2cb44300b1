import { Cholesky, medianInPlace } from '@groundshift/estimation';
import { type Ecef, type Enu, fromEnu, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import type { Sky } from '../sky/sky';
import { elevationWeight, RangeModel } from './range-model';
import type { Reception } from './reception';

/** Spread over the session, this many groups average the codes' errors to decimetres. */
const MOST_GROUPS = 120;
const FEWEST_SATELLITES = 3;
const MOST_ITERATIONS = 15;
const SETTLED_M = 0.1;
/** Codes lose weight beyond this, or beyond twice the typical misfit while that is larger. */
const OUTLIER_SCALE_M = 3;

interface Sample {
  tagOffsetS: number;
  rows: number[];
}

/** Line of sight and misfit. */
const WIDTH = 4;

function sampleGroups(sky: Sky, reception: Reception, errorsM?: Float64Array): Sample[] {
  const isUsable = (row: number): boolean =>
    !Number.isNaN(reception.first.codeM[row] - (errorsM ? errorsM[row] : 0));
  const usable: { group: number; epoch: number }[] = [];
  for (let group = 0, epoch = 0; group < sky.groupTime.length; group++) {
    while (sky.epochs[epoch] < sky.groupTime[group]) epoch++;
    let count = 0;
    for (let row = sky.groupStart[group]; row < sky.groupStart[group + 1]; row++) {
      if (isUsable(row)) count++;
    }
    if (count >= FEWEST_SATELLITES) usable.push({ group, epoch });
  }
  const count = Math.min(MOST_GROUPS, usable.length);
  return Array.from({ length: count }, (_, index) => {
    const { group, epoch } = usable[Math.floor((index * usable.length) / count)];
    const rows: number[] = [];
    for (let row = sky.groupStart[group]; row < sky.groupStart[group + 1]; row++) {
      if (isUsable(row)) rows.push(row);
    }
    return { tagOffsetS: reception.tagOffsetS[epoch], rows };
  });
}

/** Each code's line of sight, and its misfit about the group's median. */
function linearise(
  model: RangeModel,
  { tagOffsetS, rows }: Sample,
  codeM: Float64Array,
  errorsM?: Float64Array,
): Float64Array {
  const equations = new Float64Array(rows.length * WIDTH);
  const rates = new Float64Array(rows.length);
  const sorted = new Float64Array(rows.length);
  rows.forEach((row, place) => {
    sorted[place] = equations[place * WIDTH + 3] = codeM[row] - model.rangeM(row);
    equations[place * WIDTH] = -model.east;
    equations[place * WIDTH + 1] = -model.north;
    equations[place * WIDTH + 2] = -model.up;
    rates[place] = model.rateMPerS;
  });
  const delayS = tagOffsetS - medianInPlace(sorted) / SPEED_OF_LIGHT_M_PER_S;
  rows.forEach((row, place) => {
    sorted[place] = equations[place * WIDTH + 3] -= rates[place] * delayS + (errorsM?.[row] ?? 0);
  });
  const clockM = medianInPlace(sorted);
  for (let at = 3; at < equations.length; at += WIDTH) equations[at] -= clockM;
  return equations;
}

/** One step of reweighted least squares, with each group's clock eliminated. */
function step(groups: Float64Array[]): Enu | undefined {
  const misfitsM: number[] = [];
  for (const equations of groups) {
    for (let at = 3; at < equations.length; at += WIDTH) misfitsM.push(Math.abs(equations[at]));
  }
  const scaleM = Math.max(OUTLIER_SCALE_M, 2 * medianInPlace(Float64Array.from(misfitsM)));
  const products = new Float64Array(WIDTH * WIDTH);
  const sums = new Float64Array(WIDTH);
  for (const equations of groups) {
    let total = 0;
    sums.fill(0);
    for (let at = 0; at < equations.length; at += WIDTH) {
      const weight = elevationWeight(equations[at + 2]) / (1 + (equations[at + 3] / scaleM) ** 2);
      total += weight;
      for (let a = 0; a < WIDTH; a++) {
        sums[a] += weight * equations[at + a];
        for (let b = 0; b <= a; b++) {
          products[a * WIDTH + b] += weight * equations[at + a] * equations[at + b];
        }
      }
    }
    for (let a = 0; a < WIDTH; a++) {
      for (let b = 0; b <= a; b++) products[a * WIDTH + b] -= (sums[a] * sums[b]) / total;
    }
  }
  const normal = products.filter((_, at) => at < 3 * WIDTH && at % WIDTH < 3);
  const shift = Cholesky.of(normal, 3)?.solve(products.subarray(3 * WIDTH, 3 * WIDTH + 3));
  return shift && [shift[0], shift[1], shift[2]];
}

/**
 * The antenna's position from first-band codes, starting anywhere on the same side of the Earth.
 * `errorsM` are known errors of the codes, up to a clock: a reference's own misfits, for instance.
 */
export function codePosition(
  sky: Sky,
  reception: Reception,
  start: Ecef,
  errorsM?: Float64Array,
): Ecef | undefined {
  const samples = sampleGroups(sky, reception, errorsM);
  let position = start;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const model = new RangeModel(sky, position);
    const shift = step(samples.map((one) => linearise(model, one, reception.first.codeM, errorsM)));
    if (!shift) return undefined;
    position = fromEnu(shift, position, model.frame);
    if (Math.hypot(...shift) < SETTLED_M) return position;
  }
  return undefined;
}
