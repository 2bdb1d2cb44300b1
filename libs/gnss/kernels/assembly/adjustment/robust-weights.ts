import { Doubles, doubles, float64s, Ints } from '../arrays';
import { Sights } from '../rows';
import { ShiftFit } from './shift-fit';

const SIGMA_PER_MEAN_DEVIATION: f64 = Math.sqrt(Math.PI / 2);
/** A row loses weight beyond the first of these many sigmas, and all of it beyond the second. */
const DOUBTED_SIGMAS: f64 = 3;
const OUTLIER_SIGMAS: f64 = 6;
/** Nothing smaller is worth doubting, however quiet the rest is. */
const SMALLEST_DOUBTED_M: f64 = 0.005;
/** An arc gives one independent look at its own noise in this time. */
const ARC_LOOK_S: f64 = 300;
/** The expected weight counts as this many looks. */
const EXPECTED_LOOKS: f64 = 4;

class Arc {
  start: f64 = 0;
  end: f64 = 0;
  rows: i32 = 0;
}

class Arcs {
  list!: StaticArray<Arc>;
  ofRow!: Ints;
}

function unitSigmaM(weights: Doubles, residualsM: Doubles): f64 {
  let deviationsM: f64 = 0;
  let count = 0;
  for (let row = 0, end = weights.length; row < end; row++) {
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
  sights: Sights,
  weights: Doubles,
  residualsM: Doubles,
  doubtedM2: f64,
): Doubles {
  const epochStart = sights.rows.epochStart;
  const squaresM2 = doubles(weights.length);
  const fit = new ShiftFit(sights);
  for (let epoch = 0; epoch + 1 < epochStart.length; epoch++) {
    const end = epochStart[epoch + 1];
    let doubted = 0;
    for (let row = epochStart[epoch]; row < end; row++) {
      const squareM2 = weights[row] * residualsM[row] * residualsM[row];
      squaresM2[row] = squareM2;
      doubted += i32(squareM2 > doubtedM2);
    }
    if (doubted < 2) continue;
    fit.load(epochStart[epoch], end, residualsM, weights);
    if (!fit.solve() || fit.freedom < 2) continue;
    if (fit.squares / fit.freedom > (2 * doubtedM2) / DOUBTED_SIGMAS ** 2) continue;
    for (let place = 0; place < fit.count; place++) {
      squaresM2[fit.rows[place]] = fit.weights[place] * fit.residualsM[place] ** 2;
    }
  }
  return squaresM2;
}

class ArcNoise {
  varianceM2: f64 = 0;
  rows: i32 = 0;
}

/** The variance that half of all rows stay under. */
function usualVarianceM2(noises: ArcNoise[]): f64 {
  const sorted = noises
    .slice(0)
    .sort((a, b) => i32(a.varianceM2 > b.varianceM2) - i32(a.varianceM2 < b.varianceM2));
  let halfRowsLeft = noises.reduce((sum, one) => sum + one.rows, 0);
  for (let place = 0; place < sorted.length; place++) {
    halfRowsLeft -= 2 * sorted[place].rows;
    if (halfRowsLeft <= 0) return max(sorted[place].varianceM2, f64.MIN_VALUE);
  }
  return NaN;
}

/** The factor on each arc's weights: the inverse of its measured variance, shrunk towards the usual. */
function arcFactors(arcs: Arcs, weights: Doubles, squaresM2: Doubles, limitM2: f64): Doubles {
  const list = arcs.list;
  const ofRow = arcs.ofRow;
  const sumsM2 = doubles(list.length);
  for (let row = 0, end = weights.length; row < end; row++) {
    if (weights[row] > 0) sumsM2[ofRow[row]] += squaresM2[row] < limitM2 ? squaresM2[row] : limitM2;
  }
  const noises: ArcNoise[] = [];
  for (let arc = 0; arc < list.length; arc++) {
    noises.push({ varianceM2: sumsM2[arc] / list[arc].rows, rows: list[arc].rows });
  }
  const usualM2 = usualVarianceM2(noises);
  const factors = doubles(list.length);
  for (let arc = 0; arc < list.length; arc++) {
    const looks = (list[arc].end - list[arc].start) / ARC_LOOK_S;
    const ratio = noises[arc].varianceM2 / usualM2;
    factors[arc] = min((EXPECTED_LOOKS + looks) / (EXPECTED_LOOKS + looks * ratio), 1);
  }
  return factors;
}

/**
 * The expected weights, lowered for noisy arcs and for outliers. Null unless they differ from those
 * `before` by a share of the total, or throw out a row that still counted fully.
 */
export function robustWeights(
  sights: Sights,
  arcs: Arcs,
  expected: Doubles,
  residualsM: Doubles,
  before: Doubles,
  share: f64,
): Float64Array | null {
  const doubtedM = max(SMALLEST_DOUBTED_M, DOUBTED_SIGMAS * unitSigmaM(expected, residualsM));
  const doubtedM2 = doubtedM ** 2;
  const outlierM2 = doubtedM2 * (OUTLIER_SIGMAS / DOUBTED_SIGMAS) ** 2;
  const squaresM2 = unexplainedSquaresM2(sights, expected, residualsM, doubtedM2);
  const factors = arcFactors(arcs, expected, squaresM2, outlierM2);
  const ofRow = arcs.ofRow;
  const weights = doubles(expected.length);
  let throwsOut = false;
  let change: f64 = 0;
  let total: f64 = 0;
  for (let row = 0, end = expected.length; row < end; row++) {
    if (expected[row] === 0) continue;
    const factor = factors[ofRow[row]];
    const squareM2 = factor * squaresM2[row];
    let weight = expected[row] * factor;
    if (squareM2 > doubtedM2) weight = squareM2 > outlierM2 ? 0 : weight * (doubtedM2 / squareM2);
    if (weight === 0 && before[row] === expected[row]) throwsOut = true;
    weights[row] = weight;
    change += Math.abs(weight - before[row]);
    total += before[row];
  }
  return throwsOut || change > share * total ? float64s(weights) : null;
}
