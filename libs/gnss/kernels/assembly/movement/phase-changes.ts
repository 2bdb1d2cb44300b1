/*
 * A step shows far more sharply in the change of each phase than in positions, and needs no integers.
 * Each arc's residuals are taken as a random walk under white noise. One Kalman filter gives their
 * level before each epoch and another, running backwards, their level from that epoch on. Each filter
 * also measures the arc's noise on its own side, so a step never raises the noise that it is judged by.
 */
import { Bytes, Doubles, doubles, float32s, float64s, floats, Ints } from '../arrays';

/** An arc's noise is followed over about this many rows. */
const NOISE_MEMORY_ROWS: f64 = 12;
/** The usual noise counts as this many rows. */
const USUAL_NOISE_ROWS: f64 = 6;
/** One wild row may count for no more than this many times the usual variance. */
const LARGEST_VARIANCE_RATIO: f64 = 25;
/** At least this share of a change's variance is taken to last. */
const LEAST_WALK_SHARE: f64 = 0.05;
/** No receiver is better; it keeps noiseless data from being trusted without bound. */
const LEAST_CHANGE_M: f64 = 0.001;
/** One epoch by itself may be a spike. */
const FEWEST_ROWS_EACH_SIDE = 2;

class Roughness {
  /** The variance, at unit weight, that the walk gains from row to row, and that of the white noise. */
  walkM2: f64 = 0;
  whiteM2: f64 = 0;
}

function varianceOfChangesM2(sumM: f64, count: i32): f64 {
  const varianceM2 = (Math.PI / 2) * (sumM / count) ** 2;
  return varianceM2 > LEAST_CHANGE_M ** 2 ? varianceM2 : LEAST_CHANGE_M ** 2;
}

/** From the mean sizes of the changes over one row and over two. */
function measureRoughness(
  ofRow: Ints,
  arcCount: i32,
  weights: Doubles,
  residualsM: Doubles,
): Roughness {
  const lastM = doubles(arcCount).fill(NaN);
  const earlierM = doubles(arcCount).fill(NaN);
  let overOneM: f64 = 0;
  let overTwoM: f64 = 0;
  let count = 0;
  for (let row = 0, end = weights.length; row < end; row++) {
    if (weights[row] === 0) continue;
    const arc = ofRow[row];
    if (!isNaN(earlierM[arc])) {
      const scale = Math.sqrt(weights[row]);
      overOneM += scale * Math.abs(residualsM[row] - lastM[arc]);
      overTwoM += scale * Math.abs(residualsM[row] - earlierM[arc]);
      count++;
    }
    earlierM[arc] = lastM[arc];
    lastM[arc] = residualsM[row];
  }
  const oneM2 = varianceOfChangesM2(overOneM, count);
  const twoM2 = varianceOfChangesM2(overTwoM, count);
  const walkM2 = min(oneM2, max(twoM2 - oneM2, LEAST_WALK_SHARE * oneM2));
  return { walkM2, whiteM2: (oneM2 - walkM2) / 2 };
}

/** One arc's filter in one direction. */
class Level {
  levelM: f64 = 0;
  varianceM2: f64 = 0;
  /** The sum of the recent squared innovations, each in units of its expected variance, and their number. */
  surprises: f64 = 0;
  surpriseRows: f64 = 0;
  rows: i32 = 0;

  update(valueM: f64, walkM2: f64, whiteM2: f64): void {
    if (this.rows++ === 0) {
      this.levelM = valueM;
      this.varianceM2 = whiteM2;
      return;
    }
    const aheadM2 = this.varianceM2 + walkM2;
    const inverse: f64 = 1 / (aheadM2 + whiteM2);
    const innovationM = valueM - this.levelM;
    const surprise = innovationM * innovationM * inverse;
    const kept: f64 = 1 - 1 / NOISE_MEMORY_ROWS;
    this.levelM += aheadM2 * inverse * innovationM;
    this.varianceM2 = aheadM2 * inverse * whiteM2;
    this.surprises =
      kept * this.surprises +
      (surprise > LARGEST_VARIANCE_RATIO ? LARGEST_VARIANCE_RATIO : surprise);
    this.surpriseRows = kept * this.surpriseRows + 1;
  }
}

function newLevels(count: i32): StaticArray<Level> {
  const levels = new StaticArray<Level>(count);
  for (let arc = 0; arc < count; arc++) levels[arc] = new Level();
  return levels;
}

class PhaseChanges {
  roughness!: Roughness;
  changesM!: Float64Array;
  /** The inverse variances of the changes; zero where an arc has too little on one side. */
  weights!: Float64Array;
  /** How many times rougher than usual each row's arc is on both sides of it. */
  ratios!: Float32Array;
}

/** The change of each residual's level at each row. The filters begin anew at the `seams`. */
export function phaseChanges(
  ofRow: Ints,
  arcCount: i32,
  expected: Doubles,
  residualsM: Doubles,
  seams: Bytes | null,
): PhaseChanges {
  const roughness = measureRoughness(ofRow, arcCount, expected, residualsM);
  const size = expected.length;
  const changesM = doubles(size);
  const weights = doubles(size);
  const surprises = floats(size);
  const surpriseRows = floats(size);
  const ratios = floats(size);
  // Until the second pass, `weights` holds the variance of the level before each row.
  const earlier = newLevels(arcCount);
  for (let row = 0; row < size; row++) {
    if (expected[row] === 0) continue;
    const before = earlier[ofRow[row]];
    const variance: f64 = 1 / expected[row];
    if (seams && seams[row]) before.rows = 0;
    if (before.rows >= FEWEST_ROWS_EACH_SIDE) {
      changesM[row] = -before.levelM;
      weights[row] = before.varianceM2 + roughness.walkM2 * variance;
      surprises[row] = f32(before.surprises);
      surpriseRows[row] = f32(before.surpriseRows);
    }
    before.update(residualsM[row], roughness.walkM2 * variance, roughness.whiteM2 * variance);
  }
  const later = newLevels(arcCount);
  for (let row = size - 1; row >= 0; row--) {
    if (expected[row] === 0) continue;
    const after = later[ofRow[row]];
    const variance: f64 = 1 / expected[row];
    after.update(residualsM[row], roughness.walkM2 * variance, roughness.whiteM2 * variance);
    const ratio =
      (USUAL_NOISE_ROWS + surprises[row] + after.surprises) /
      (USUAL_NOISE_ROWS + surpriseRows[row] + after.surpriseRows);
    const isUsable = weights[row] > 0 && after.rows >= FEWEST_ROWS_EACH_SIDE;
    ratios[row] = f32(ratio);
    changesM[row] += after.levelM;
    weights[row] = isUsable ? 1 / (ratio * (weights[row] + after.varianceM2)) : 0;
    if (seams && seams[row]) after.rows = 0;
  }
  return {
    roughness,
    changesM: float64s(changesM),
    weights: float64s(weights),
    ratios: float32s(ratios),
  };
}
