/*
 * Rao's score test for one more shift in an adjustment, at many times at once. It allows for all that
 * the ambiguities and the other parameters would absorb, so it serves float and fixed solutions alike.
 */
import { QUANTITIES } from '../../src/constants';
import { Equations } from '../adjustment/equations';
import { Model } from '../adjustment/normals';
import { denseFactor, Skyline, solveInPlace, whitenInPlace } from '../algebra/cholesky';
import { dot, Doubles, doubles, float64s, Ints } from '../arrays';

/** A shift is tried as if it were known to this beforehand, which keeps unobserved ones harmless. */
const LARGEST_SHIFT_M: f64 = 10;

class Estimate {
  equations!: Equations;
  model!: Model;
  lower!: Skyline;
  placeOf!: Ints;
  quantitiesM!: Doubles;
  levelsM!: Doubles;
  varianceM2: f64 = 0;
}

/** A run of cells, with the sums that a shift of the antenna during it would add to the equations. */
class Stretch {
  /** 3 by 3. */
  readonly matrix: Doubles = doubles(9);
  /** The pull of the residuals. */
  readonly score: Doubles = doubles(3);
  /** For each axis, its products with the unknowns, whitened by their normal equations. */
  readonly absorbed: Doubles;

  constructor(
    unknowns: i32,
    readonly middle: f64,
  ) {
    this.absorbed = doubles(3 * unknowns);
  }
}

function addCell(stretch: Stretch, estimate: Estimate, cell: i32): void {
  const cellMatrix = estimate.equations.cellMatrix;
  const model = estimate.model;
  const links = model.cellLinks;
  const size = estimate.lower.first.length;
  for (let axis = 0; axis < 3; axis++) {
    const line = (cell * QUANTITIES + axis) * QUANTITIES;
    stretch.score[axis] +=
      estimate.equations.cellRight[cell * QUANTITIES + axis] -
      dot(cellMatrix, line, estimate.quantitiesM, cell * QUANTITIES, QUANTITIES);
    for (let other = 0; other < 3; other++)
      stretch.matrix[3 * axis + other] += cellMatrix[line + other];
    const firstParameter = (axis + 1) * size - model.size;
    for (let link = model.firstLinks[cell]; link < model.firstLinks[cell + 1]; link++) {
      stretch.absorbed[firstParameter + links.parameters[link]] +=
        links.factors[link] * cellMatrix[line + links.targets[link]];
    }
  }
}

function addArcs(
  stretch: Stretch,
  estimate: Estimate,
  firstCell: i32,
  endCell: i32,
  byArc: Doubles,
): void {
  const equations = estimate.equations;
  const links = estimate.model.arcLinks;
  const size = estimate.lower.first.length;
  for (let axis = 0; axis < 3; axis++) {
    for (let arc = 0; arc < byArc.length; arc++) {
      const end = min(endCell, equations.endCell[arc]);
      let sum: f64 = 0;
      for (let cell = max(firstCell, equations.firstCell[arc]); cell < end; cell++) {
        sum += equations.cross[equations.crossAt[arc] + cell * QUANTITIES + axis];
      }
      byArc[arc] = sum;
      stretch.score[axis] -= sum * estimate.levelsM[arc];
      if (estimate.placeOf[arc] >= 0) stretch.absorbed[axis * size + estimate.placeOf[arc]] += sum;
    }
    const firstParameter = (axis + 1) * size - estimate.model.size;
    for (let link = 0; link < links.targets.length; link++) {
      stretch.absorbed[firstParameter + links.parameters[link]] +=
        links.factors[link] * byArc[links.targets[link]];
    }
  }
}

function divide(values: Doubles, divisor: f64): void {
  for (let at = 0; at < values.length; at++) values[at] /= divisor;
}

function sumStretches(estimate: Estimate, edges: Ints, middles: Doubles): Stretch[] {
  const size = estimate.lower.first.length;
  const byArc = doubles(estimate.placeOf.length);
  const stretches: Stretch[] = [];
  for (let at = 0; at + 1 < edges.length; at++) {
    const stretch = new Stretch(size, middles[at]);
    for (let cell = edges[at]; cell < edges[at + 1]; cell++) addCell(stretch, estimate, cell);
    addArcs(stretch, estimate, edges[at], edges[at + 1], byArc);
    for (let axis = 0; axis < 3; axis++)
      whitenInPlace(estimate.lower, stretch.absorbed, axis * size);
    divide(stretch.matrix, estimate.varianceM2);
    divide(stretch.score, estimate.varianceM2);
    divide(stretch.absorbed, estimate.varianceM2);
    stretches.push(stretch);
  }
  return stretches;
}

class Scan {
  /** A line for each stretch, and one of zeros: from it on, the sum of `absorbed`, and that times its time. */
  private readonly plain: Doubles;
  private readonly timed: Doubles;
  private readonly absorbed: Doubles;

  constructor(
    private readonly stretches: Stretch[],
    /** The time of each bound between them. */
    private readonly times: Doubles,
    unknowns: i32,
  ) {
    const width = 3 * unknowns;
    const plain = doubles((stretches.length + 1) * width);
    const timed = doubles((stretches.length + 1) * width);
    for (let at = stretches.length - 1; at >= 0; at--) {
      const absorbed = stretches[at].absorbed;
      const sinceS = stretches[at].middle - times[0];
      for (let k = 0, into = at * width; k < width; k++, into++) {
        plain[into] = plain[into + width] + absorbed[k];
        timed[into] = timed[into + width] + absorbed[k] * sinceS;
      }
    }
    this.plain = plain;
    this.timed = timed;
    this.absorbed = doubles(width);
  }

  /** Sums the normal equations of a steady shift between two bounds, or of a step if they are equal. */
  equations(from: i32, to: i32, matrix: Doubles, score: Doubles): void {
    const plain = this.plain;
    const timed = this.timed;
    const absorbed = this.absorbed;
    const width = absorbed.length;
    const start = this.times[from];
    const rate: f64 = this.times[to] > start ? 1 / (this.times[to] - start) : 0;
    const sinceS = start - this.times[0];
    for (let k = 0, early = from * width, late = to * width; k < width; k++, early++, late++) {
      absorbed[k] =
        plain[late] + rate * (timed[early] - timed[late] - sinceS * (plain[early] - plain[late]));
    }
    for (let at = from; at < this.stretches.length; at++) {
      const stretch = this.stretches[at];
      const share: f64 = at < to ? rate * (stretch.middle - start) : 1;
      for (let k = 0; k < 9; k++) matrix[k] += share * share * stretch.matrix[k];
      for (let k = 0; k < 3; k++) score[k] += share * stretch.score[k];
    }
    const size = width / 3;
    for (let a = 0; a < 3; a++) {
      matrix[4 * a] += 1 / LARGEST_SHIFT_M ** 2;
      for (let b = 0; b <= a; b++)
        matrix[3 * a + b] -= dot(absorbed, a * size, absorbed, b * size, size);
    }
  }
}

class Trials {
  /** NaN where the data says nothing of a shift. */
  chiSquares!: Float64Array;
  /** East, north and up of each. */
  sizesM!: Float64Array;
}

/** Tries a shift between each two of `bounds`, which are places in `edges`: the first cells of the stretches, which begin at `times`. */
export function scanShifts(
  estimate: Estimate,
  edges: Ints,
  times: Doubles,
  middles: Doubles,
  bounds: Ints,
): Trials {
  const scan = new Scan(sumStretches(estimate, edges, middles), times, estimate.lower.first.length);
  const chiSquares = doubles(bounds.length / 2).fill(NaN);
  const sizesM = doubles(3 * chiSquares.length);
  for (let trial = 0; trial < chiSquares.length; trial++) {
    const matrix = doubles(9);
    const score = doubles(3);
    scan.equations(bounds[2 * trial], bounds[2 * trial + 1], matrix, score);
    const lower = denseFactor(matrix, 3);
    if (!lower) continue;
    const sizeM = score.slice<Doubles>();
    solveInPlace(lower, sizeM);
    chiSquares[trial] = dot(sizeM, 0, score, 0, 3);
    for (let axis = 0; axis < 3; axis++) sizesM[3 * trial + axis] = sizeM[axis];
  }
  return { chiSquares: float64s(chiSquares), sizesM: float64s(sizesM) };
}
