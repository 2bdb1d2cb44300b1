import { bisector } from 'd3-array';
import type { Enu, GpsTime } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Estimate } from '../adjustment/adjustment';

/** A shift that the adjustment lacks. */
export interface Proposal {
  start: GpsTime;
  end: GpsTime;
  sizeM: Enu;
  chiSquare: number;
}

const byCellStart = bisector(({ first }: { first: GpsTime }) => first);

/** Tries shifts that begin and end at the bounds between stretches of cells, by Rao's score test. */
export class Scan {
  /** Each stretch's first cell and its first epoch; then the number of cells, and the last epoch of all. */
  private readonly edges: number[];
  private readonly times: GpsTime[];
  private readonly middles: GpsTime[];

  /** A stretch begins at the first cell, and at the first cell from each of `bounds` on. */
  constructor(
    private readonly estimate: Estimate,
    bounds: GpsTime[],
  ) {
    const { cells } = estimate.normals.equations.differences;
    const edges = new Set([
      0,
      cells.length,
      ...bounds.map((time) => byCellStart.left(cells, time)),
    ]);
    this.edges = [...edges].sort((a, b) => a - b);
    this.times = this.edges.map((cell) => cells.at(cell)?.first ?? cells[cell - 1].last);
    this.middles = this.edges.slice(1).map((end, at) => (this.times[at] + cells[end - 1].last) / 2);
  }

  /** The number of stretches. */
  get count(): number {
    return this.edges.length - 1;
  }

  /**
   * For each `[from, to]`, a steady shift over the stretches from `from` up to but excluding `to`; a step
   * if they are equal. Undefined where the data says nothing of it.
   */
  propose(pairs: number[][]): (Proposal | undefined)[] {
    const { normals, solved, noise } = this.estimate;
    const { equations, model } = normals;
    const estimate = {
      equations,
      model,
      lower: solved.factor.lower,
      placeOf: solved.placeOf,
      quantitiesM: model.quantitiesM(solved.parameters),
      levelsM: normals.arcLevelsM(solved),
      varianceM2: noise.longRunM2,
    };
    const { chiSquares, sizesM } = kernels.scanShifts(
      estimate,
      this.edges,
      this.times,
      this.middles,
      pairs.flat(),
    );
    return pairs.map(([from, to], at) => {
      if (Number.isNaN(chiSquares[at])) return undefined;
      const sizeM: Enu = [sizesM[3 * at], sizesM[3 * at + 1], sizesM[3 * at + 2]];
      return { start: this.times[from], end: this.times[to], sizeM, chiSquare: chiSquares[at] };
    });
  }
}
