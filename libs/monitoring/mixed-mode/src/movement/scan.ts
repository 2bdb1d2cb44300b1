import { chiSquare, Cholesky, type Gaussian } from '@groundshift/estimation';
import type { GpsTime } from '@groundshift/geodesy';
import { bisector } from 'd3-array';
import type { Estimate } from '../adjustment/adjustment';
import { QUANTITIES } from '../adjustment/sights';

/*
 * Rao's score test for one more shift in an adjustment, at many times at once. It allows for all that
 * the ambiguities and the other parameters would absorb, so it serves float and fixed solutions alike.
 */

/** A shift that the adjustment lacks. */
export interface Proposal {
  start: GpsTime;
  end: GpsTime;
  size: Gaussian;
  chiSquare: number;
}

/** A run of cells, with the sums that a shift of the antenna during it would add to the equations. */
interface Stretch {
  first: GpsTime;
  last: GpsTime;
  middle: GpsTime;
  /** 3 by 3. */
  matrix: Float64Array;
  /** The pull of the residuals. */
  score: Float64Array;
  /** For each axis, its products with the unknowns, whitened by their normal equations. */
  absorbed: Float64Array;
}

function sumStretch(
  { normals, solved, noise }: Estimate,
  known: Known,
  firstCell: number,
  endCell: number,
): Stretch {
  const { equations, model } = normals;
  const { cellMatrix, cellRight, cross, crossAt } = equations;
  const { cells } = equations.differences;
  const size = solved.unknowns.length;
  const matrix = new Float64Array(9);
  const score = new Float64Array(3);
  const absorbed = new Float64Array(3 * size);
  const byArc = new Float64Array(3 * crossAt.length);
  for (let cell = firstCell; cell < endCell; cell++) {
    for (let axis = 0; axis < 3; axis++) {
      const line = (cell * QUANTITIES + axis) * QUANTITIES;
      score[axis] += cellRight[cell * QUANTITIES + axis];
      for (let other = 0; other < QUANTITIES; other++) {
        score[axis] -= cellMatrix[line + other] * known.quantitiesM[cell * QUANTITIES + other];
        if (other < 3) matrix[3 * axis + other] += cellMatrix[line + other];
      }
      for (const { parameter, target, factor } of model.cellLinks[cell]) {
        absorbed[axis * size + solved.firstParameter + parameter] +=
          factor * cellMatrix[line + target];
      }
    }
  }
  for (let arc = 0; arc < crossAt.length; arc++) {
    const end = Math.min(endCell, equations.endCell[arc]);
    for (let cell = Math.max(firstCell, equations.firstCell[arc]); cell < end; cell++) {
      for (let axis = 0; axis < 3; axis++) {
        const value = cross[crossAt[arc] + cell * QUANTITIES + axis];
        byArc[3 * arc + axis] += value;
        score[axis] -= value * known.levelsM[arc];
        if (solved.placeOf[arc] >= 0) absorbed[axis * size + solved.placeOf[arc]] += value;
      }
    }
  }
  for (let axis = 0; axis < 3; axis++) {
    const own = absorbed.subarray(axis * size, (axis + 1) * size);
    for (const { parameter, target, factor } of model.arcLinks) {
      own[solved.firstParameter + parameter] += factor * byArc[3 * target + axis];
    }
    solved.factor.whiten(
      own,
      Math.max(
        0,
        own.findIndex((value) => value !== 0),
      ),
    );
  }
  for (const sums of [matrix, score, absorbed]) {
    for (let at = 0; at < sums.length; at++) sums[at] /= noise.longRunM2;
  }
  const [{ first }, { last }] = [cells[firstCell], cells[endCell - 1]];
  return { first, last, middle: (first + last) / 2, matrix, score, absorbed };
}

interface Known {
  quantitiesM: Float64Array;
  levelsM: Float64Array;
}

/** A shift is tried as if it were known to this beforehand, which keeps unobserved ones harmless. */
const LARGEST_SHIFT_M = 10;
const byCellStart = bisector(({ first }: { first: GpsTime }) => first);

/** Tries shifts that begin and end at the bounds between stretches. */
export class Scan {
  private readonly stretches: Stretch[];
  /** From each stretch on: the sum of `absorbed`, and that of `absorbed` times the stretch's time. */
  private readonly tails: { plain: Float64Array; timed: Float64Array }[] = [];
  private readonly absorbed: Float64Array;
  private readonly origin: GpsTime;

  /** A stretch begins at the first cell, and at the first cell from each of `bounds` on. */
  constructor(estimate: Estimate, bounds: GpsTime[]) {
    const { normals, solved } = estimate;
    const { cells } = normals.equations.differences;
    const known = {
      quantitiesM: normals.model.quantitiesM(solved.parameters),
      levelsM: normals.arcLevelsM(solved),
    };
    const edges = [
      ...new Set([0, cells.length, ...bounds.map((time) => byCellStart.left(cells, time))]),
    ].sort((a, b) => a - b);
    this.stretches = edges.slice(1).map((end, at) => sumStretch(estimate, known, edges[at], end));
    this.origin = cells[0].first;
    const size = 3 * solved.unknowns.length;
    this.absorbed = new Float64Array(size);
    let tail = { plain: new Float64Array(size), timed: new Float64Array(size) };
    this.tails[this.count] = tail;
    for (let at = this.count - 1; at >= 0; at--) {
      const { absorbed, middle } = this.stretches[at];
      tail = this.tails[at] = { plain: tail.plain.slice(), timed: tail.timed.slice() };
      for (let k = 0; k < size; k++) {
        tail.plain[k] += absorbed[k];
        tail.timed[k] += absorbed[k] * (middle - this.origin);
      }
    }
  }

  /** The number of stretches. */
  get count(): number {
    return this.stretches.length;
  }

  /** The first epoch of a stretch, or for `count` the last epoch of all. */
  timeOf(bound: number): GpsTime {
    return this.stretches.at(bound)?.first ?? this.stretches[bound - 1].last;
  }

  /** A steady shift over the stretches from `from` up to but excluding `to`; a step if they are equal. */
  propose(from: number, to: number): Proposal | undefined {
    const { stretches, absorbed } = this;
    const start = this.timeOf(from);
    const end = from === to ? start : this.timeOf(to);
    const rate = end > start ? 1 / (end - start) : 0;
    const [early, late] = [this.tails[from], this.tails[to]];
    const sinceS = start - this.origin;
    for (let k = 0; k < absorbed.length; k++) {
      absorbed[k] =
        late.plain[k] +
        rate * (early.timed[k] - late.timed[k] - sinceS * (early.plain[k] - late.plain[k]));
    }
    const matrix = new Float64Array(9);
    const score = new Float64Array(3);
    for (let at = from; at < stretches.length; at++) {
      const stretch = stretches[at];
      const share = at < to ? rate * (stretch.middle - start) : 1;
      for (let k = 0; k < 9; k++) matrix[k] += share * share * stretch.matrix[k];
      for (let k = 0; k < 3; k++) score[k] += share * stretch.score[k];
    }
    const size = absorbed.length / 3;
    for (let a = 0; a < 3; a++) {
      matrix[4 * a] += LARGEST_SHIFT_M ** -2;
      for (let b = 0; b <= a; b++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += absorbed[a * size + k] * absorbed[b * size + k];
        matrix[3 * a + b] -= sum;
      }
    }
    const factor = Cholesky.of(matrix, 3);
    if (!factor) return undefined;
    const estimate = { mean: factor.solve(score), covariance: factor.inverse() };
    return { start, end, size: estimate, chiSquare: chiSquare(estimate) };
  }
}
