import { SPEED_OF_LIGHT_M_PER_S } from '../../../geodesy/src/constants';
import { denseFactor, solveInPlace } from '../algebra/cholesky';
import { medianInPlace } from '../algebra/median';
import { Doubles, doubles, float64s, ints } from '../arrays';
import { Rows } from '../rows';
import { elevationWeight, RangeModel, Site } from './range-model';

/** Spread over the session, this many groups average the codes' errors to decimetres. */
const MOST_GROUPS = 120;
const FEWEST_SATELLITES = 3;
/** Codes lose weight beyond this, or beyond twice the typical misfit while that is larger. */
const OUTLIER_SCALE_M: f64 = 3;
/** Line of sight and misfit. */
const WIDTH = 4;

/** Some groups' rows with usable codes, one group after another. */
class Samples {
  rows: i32[] = [];
  /** Each group's first place in `rows`, and then their length. */
  starts: i32[] = [0];
  tagOffsetsS: f64[] = [];
}

function isUsable(codeM: Doubles, errorsM: Doubles | null, row: i32): bool {
  return !isNaN(errorsM ? codeM[row] - errorsM[row] : codeM[row]);
}

function sampleGroups(
  rows: Rows,
  tagOffsetS: Doubles,
  codeM: Doubles,
  errorsM: Doubles | null,
): Samples {
  const groupStart = rows.groupStart;
  const usable = ints(rows.groupTime.length);
  let usableCount = 0;
  for (let group = 0; group < usable.length; group++) {
    let count = 0;
    for (
      let row = groupStart[group];
      row < groupStart[group + 1] && count < FEWEST_SATELLITES;
      row++
    ) {
      if (isUsable(codeM, errorsM, row)) count++;
    }
    if (count >= FEWEST_SATELLITES) usable[usableCount++] = group;
  }
  const samples = new Samples();
  const count = min(MOST_GROUPS, usableCount);
  for (let index = 0, epoch = 0; index < count; index++) {
    const group = usable[(index * usableCount) / count];
    for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
      if (isUsable(codeM, errorsM, row)) samples.rows.push(row);
    }
    samples.starts.push(samples.rows.length);
    while (rows.epochTime[epoch] < rows.groupTime[group]) epoch++;
    samples.tagOffsetsS.push(tagOffsetS[epoch]);
  }
  return samples;
}

/** Each code's line of sight, and its misfit about its group's median. */
function linearise(
  model: RangeModel,
  samples: Samples,
  codeM: Doubles,
  errorsM: Doubles | null,
): Doubles {
  const rows = samples.rows;
  const equations = doubles(rows.length * WIDTH);
  const rates = doubles(rows.length);
  const sorted = doubles(rows.length);
  for (let group = 0; group < samples.tagOffsetsS.length; group++) {
    const first = samples.starts[group];
    const end = samples.starts[group + 1];
    for (let place = first, at = first * WIDTH; place < end; place++, at += WIDTH) {
      equations[at + 3] = codeM[rows[place]] - model.rangeM(rows[place]);
      equations[at] = -model.east;
      equations[at + 1] = -model.north;
      equations[at + 2] = -model.up;
      rates[place] = model.rateMPerS;
      sorted[place - first] = equations[at + 3];
    }
    const delayS =
      samples.tagOffsetsS[group] - medianInPlace(sorted, end - first) / SPEED_OF_LIGHT_M_PER_S;
    for (let place = first; place < end; place++) {
      equations[place * WIDTH + 3] -= rates[place] * delayS + (errorsM ? errorsM[rows[place]] : 0);
      sorted[place - first] = equations[place * WIDTH + 3];
    }
    const clockM = medianInPlace(sorted, end - first);
    for (let place = first; place < end; place++) equations[place * WIDTH + 3] -= clockM;
  }
  return equations;
}

/** Twice the median misfit, but at least `OUTLIER_SCALE_M`. */
function outlierScaleM(equations: Doubles): f64 {
  const misfitsM = doubles(equations.length / WIDTH);
  let small = 0;
  for (let place = 0; place < misfitsM.length; place++) {
    misfitsM[place] = Math.abs(equations[place * WIDTH + 3]);
    if (2 * misfitsM[place] <= OUTLIER_SCALE_M) small++;
  }
  // Near the answer most misfits are small, and need not be sorted.
  if (2 * small > misfitsM.length) return OUTLIER_SCALE_M;
  return max(OUTLIER_SCALE_M, 2 * medianInPlace(misfitsM, misfitsM.length));
}

/** The lower triangle of the equations' reweighted products, with each group's clock eliminated. */
function sumProducts(equations: Doubles, starts: i32[]): Doubles {
  const scaleM = outlierScaleM(equations);
  const products = doubles(WIDTH * WIDTH);
  const sums = doubles(WIDTH);
  for (let group = 0; group + 1 < starts.length; group++) {
    let total: f64 = 0;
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
  return products;
}

/** One step of reweighted least squares towards the antenna: east, north and up. Null if the codes give none. */
export function codeShift(
  site: Site,
  tagOffsetS: Doubles,
  codeM: Doubles,
  errorsM: Doubles | null,
): Float64Array | null {
  const samples = sampleGroups(site.rows, tagOffsetS, codeM, errorsM);
  const products = sumProducts(
    linearise(new RangeModel(site), samples, codeM, errorsM),
    samples.starts,
  );
  const normal = doubles(9);
  for (let at = 0; at < 9; at++) normal[at] = products[(at / 3) * WIDTH + (at % 3)];
  const lower = denseFactor(normal, 3);
  if (!lower) return null;
  const shiftM = products.slice<Doubles>(3 * WIDTH, 3 * WIDTH + 3);
  solveInPlace(lower, shiftM);
  return float64s(shiftM);
}
