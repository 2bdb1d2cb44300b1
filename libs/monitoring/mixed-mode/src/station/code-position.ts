import { Cholesky, medianInPlace } from '@groundshift/estimation';
import { type Ecef, type Enu, fromEnu, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { bisectLeft } from 'd3-array';
import type { Sky } from '../sky/sky';
import { subtractRows } from './carrier';
import { elevationWeight, RangeModel } from './range-model';
import type { Reception } from './reception';

/** Spread over the session, this many groups average the codes' errors to decimetres. */
const MOST_GROUPS = 120;
const FEWEST_SATELLITES = 3;
const MOST_ITERATIONS = 15;
const SETTLED_M = 0.1;
/** Codes lose weight beyond this, or beyond twice the typical misfit while that is larger. */
const OUTLIER_SCALE_M = 3;

/** Some groups' rows with usable codes, one group after another. */
interface Samples {
  rows: number[];
  /** Each group's first place in `rows`, and then their length. */
  starts: number[];
  tagOffsetsS: number[];
}

/** Line of sight and misfit. */
const WIDTH = 4;

function sampleGroups(sky: Sky, reception: Reception, errorsM?: Float64Array): Samples {
  const { groupStart, groupTime, epochs } = sky;
  const codeM = errorsM ? subtractRows(reception.first.codeM, errorsM) : reception.first.codeM;
  const usable: number[] = [];
  for (let group = 0; group < groupTime.length; group++) {
    let count = 0;
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      if (!Number.isNaN(codeM[row])) count++;
    }
    if (count >= FEWEST_SATELLITES) usable.push(group);
  }
  const samples: Samples = { rows: [], starts: [0], tagOffsetsS: [] };
  const count = Math.min(MOST_GROUPS, usable.length);
  for (let index = 0; index < count; index++) {
    const group = usable[Math.floor((index * usable.length) / count)];
    for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
      if (!Number.isNaN(codeM[row])) samples.rows.push(row);
    }
    samples.starts.push(samples.rows.length);
    samples.tagOffsetsS.push(reception.tagOffsetS[bisectLeft(epochs, groupTime[group])]);
  }
  return samples;
}

/** Each code's line of sight, and its misfit about its group's median. */
function linearise(
  model: RangeModel,
  { rows, starts, tagOffsetsS }: Samples,
  codeM: Float64Array,
  errorsM?: Float64Array,
): Float64Array {
  const equations = new Float64Array(rows.length * WIDTH);
  const rates = new Float64Array(rows.length);
  const sorted = new Float64Array(rows.length);
  for (let group = 0; group < tagOffsetsS.length; group++) {
    const first = starts[group];
    const end = starts[group + 1];
    for (let place = first, at = first * WIDTH; place < end; place++, at += WIDTH) {
      sorted[place - first] = equations[at + 3] = codeM[rows[place]] - model.rangeM(rows[place]);
      equations[at] = -model.east;
      equations[at + 1] = -model.north;
      equations[at + 2] = -model.up;
      rates[place] = model.rateMPerS;
    }
    const delayS = tagOffsetsS[group] - medianInPlace(sorted, end - first) / SPEED_OF_LIGHT_M_PER_S;
    for (let place = first; place < end; place++) {
      const knownM = rates[place] * delayS + (errorsM ? errorsM[rows[place]] : 0);
      sorted[place - first] = equations[place * WIDTH + 3] -= knownM;
    }
    const clockM = medianInPlace(sorted, end - first);
    for (let place = first; place < end; place++) equations[place * WIDTH + 3] -= clockM;
  }
  return equations;
}

/** Twice the median misfit, but at least `OUTLIER_SCALE_M`. */
function outlierScaleM(equations: Float64Array): number {
  const misfitsM = new Float64Array(equations.length / WIDTH);
  let small = 0;
  for (let place = 0; place < misfitsM.length; place++) {
    misfitsM[place] = Math.abs(equations[place * WIDTH + 3]);
    if (2 * misfitsM[place] <= OUTLIER_SCALE_M) small++;
  }
  // Near the answer most misfits are small, and need not be sorted.
  if (2 * small > misfitsM.length) return OUTLIER_SCALE_M;
  return Math.max(OUTLIER_SCALE_M, 2 * medianInPlace(misfitsM));
}

/** One step of reweighted least squares, with each group's clock eliminated. */
function step(equations: Float64Array, { starts }: Samples): Enu | undefined {
  const scaleM = outlierScaleM(equations);
  const products = new Float64Array(WIDTH * WIDTH);
  const sums = new Float64Array(WIDTH);
  for (let group = 0; group + 1 < starts.length; group++) {
    let total = 0;
    for (let at = starts[group] * WIDTH; at < starts[group + 1] * WIDTH; at += WIDTH) {
      const misfit = equations[at + 3] / scaleM;
      const weight = elevationWeight(equations[at + 2]) / (1 + misfit * misfit);
      total += weight;
      for (let a = 0; a < WIDTH; a++) {
        const weighted = weight * equations[at + a];
        sums[a] += weighted;
        for (let b = 0; b <= a; b++) products[a * WIDTH + b] += weighted * equations[at + b];
      }
    }
    for (let a = WIDTH - 1; a >= 0; a--) {
      for (let b = 0; b <= a; b++) products[a * WIDTH + b] -= (sums[a] * sums[b]) / total;
      sums[a] = 0;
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
    const shift = step(linearise(model, samples, reception.first.codeM, errorsM), samples);
    if (!shift) return undefined;
    position = fromEnu(shift, position, model.frame);
    if (Math.hypot(...shift) < SETTLED_M) return position;
  }
  return undefined;
}
