import { sum } from 'd3-array';
import type { Differences } from './equations';
import { ShiftFit } from './shift-fit';

const SIGMA_PER_MEAN_DEVIATION = Math.sqrt(Math.PI / 2);
/** A row loses weight beyond the first of these many sigmas, and all of it beyond the second. */
const DOUBTED_SIGMAS = 3;
const OUTLIER_SIGMAS = 6;
/** Nothing smaller is worth doubting, however quiet the rest is. */
const SMALLEST_DOUBTED_M = 0.005;
/** An arc gives one independent look at its own noise in this time. */
const ARC_LOOK_S = 300;
/** The expected weight counts as this many looks. */
const EXPECTED_LOOKS = 4;

function unitSigmaM({ weights }: Differences, residualsM: Float64Array): number {
  let deviationsM = 0;
  let count = 0;
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    deviationsM += Math.abs(residualsM[row]) * Math.sqrt(weights[row]);
    count++;
  }
  return (SIGMA_PER_MEAN_DEVIATION * deviationsM) / count;
}

/**
 * Each row's weighted squared residual. Where a shift of the antenna explains an epoch's large
 * residuals, it is taken off first: data after a movement must never be outvoted as outliers.
 */
function unexplainedSquaresM2(
  { sights, weights }: Differences,
  residualsM: Float64Array,
  doubtedM2: number,
): Float64Array {
  const { epochStart } = sights.rows;
  const squaresM2 = new Float64Array(weights.length);
  const fit = new ShiftFit(sights);
  for (let epoch = 0; epoch + 1 < epochStart.length; epoch++) {
    let doubted = 0;
    for (let row = epochStart[epoch]; row < epochStart[epoch + 1]; row++) {
      squaresM2[row] = weights[row] * residualsM[row] * residualsM[row];
      if (squaresM2[row] > doubtedM2) doubted++;
    }
    if (doubted < 2) continue;
    fit.count = 0;
    for (let row = epochStart[epoch]; row < epochStart[epoch + 1]; row++) {
      if (weights[row] > 0) fit.add(row, residualsM[row], weights[row]);
    }
    if (!fit.solve() || fit.freedom < 2) continue;
    if (fit.squares / fit.freedom > (2 * doubtedM2) / DOUBTED_SIGMAS ** 2) continue;
    for (let place = 0; place < fit.count; place++) {
      squaresM2[fit.rows[place]] = fit.weights[place] * fit.residualsM[place] ** 2;
    }
  }
  return squaresM2;
}

function addByArc(
  sumsM2: Float64Array,
  ofRow: Int32Array,
  weights: Float64Array,
  squaresM2: Float64Array,
  limitM2: number,
): void {
  for (let row = 0; row < weights.length; row++) {
    const squareM2 = squaresM2[row];
    if (weights[row] > 0) sumsM2[ofRow[row]] += squareM2 < limitM2 ? squareM2 : limitM2;
  }
}

/** The factor on each arc's weights: the inverse of its measured variance, shrunk towards the usual. */
function arcFactors(
  { arcs, weights }: Differences,
  squaresM2: Float64Array,
  limitM2: number,
): Float64Array {
  const sumsM2 = new Float64Array(arcs.list.length);
  addByArc(sumsM2, arcs.ofRow, weights, squaresM2, limitM2);
  const variancesM2 = arcs.list.map(({ rows }, arc) => sumsM2[arc] / rows);
  let rowsLeft = sum(arcs.list, ({ rows }) => rows) / 2;
  const usualArc = [...variancesM2.keys()]
    .sort((a, b) => variancesM2[a] - variancesM2[b])
    .find((arc) => (rowsLeft -= arcs.list[arc].rows) <= 0);
  const usualM2 = Math.max(variancesM2[usualArc ?? 0], Number.MIN_VALUE);
  return Float64Array.from(arcs.list, ({ start, end }, arc) => {
    const looks = (end - start) / ARC_LOOK_S;
    const ratio = variancesM2[arc] / usualM2;
    return Math.min(1, (EXPECTED_LOOKS + looks) / (EXPECTED_LOOKS + looks * ratio));
  });
}

/** The expected weights, lowered for noisy arcs and for outliers. */
export function robustWeights(differences: Differences, residualsM: Float64Array): Float64Array {
  const { arcs, weights: expected } = differences;
  const doubtedM = Math.max(
    SMALLEST_DOUBTED_M,
    DOUBTED_SIGMAS * unitSigmaM(differences, residualsM),
  );
  const doubtedM2 = doubtedM ** 2;
  const outlierM2 = doubtedM2 * (OUTLIER_SIGMAS / DOUBTED_SIGMAS) ** 2;
  const squaresM2 = unexplainedSquaresM2(differences, residualsM, doubtedM2);
  const factors = arcFactors(differences, squaresM2, outlierM2);
  const { ofRow } = arcs;
  // Each square is read once, and makes room for its weight.
  const weights = squaresM2;
  for (let row = 0; row < expected.length; row++) {
    if (expected[row] === 0) {
      weights[row] = 0;
      continue;
    }
    const factor = factors[ofRow[row]];
    const squareM2 = factor * squaresM2[row];
    const trust = squareM2 > doubtedM2 ? doubtedM2 / squareM2 : 1;
    weights[row] = squareM2 > outlierM2 ? 0 : expected[row] * factor * trust;
  }
  return weights;
}
