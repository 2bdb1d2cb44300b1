import type { Skyline } from '@groundshift/estimation';
import { bisector } from 'd3-array';
import { QUANTITIES, kernels } from '@groundshift/kernels';
import type { Arcs } from './arcs';
import type { Cell } from './cells';
import { type Sights } from './sights';

/** Single differences in arcs and cells, ready to be weighted. */
export interface Differences {
  sights: Sights;
  arcs: Arcs;
  cells: Cell[];
  /** Each cell's `firstGroup` and `endGroup`. */
  cellGroups: Int32Array;
  /** Less a rough clock and each arc's offset. */
  valuesM: Float64Array;
  /** Taken off each arc, since ambiguities of 10⁷ m would drown the millimetres. */
  offsetsM: Float64Array;
  /** What is expected of each row before any residual is seen. Zero for rows that are not used. */
  weights: Float64Array;
}

/** Takes a rough clock and each arc's first value off the phases. */
export function levelDifferences(raw: Omit<Differences, 'offsetsM' | 'cellGroups'>): Differences {
  const { sights, arcs, cells } = raw;
  const { valuesM, offsetsM, weights } = kernels.levelDifferences(
    sights.rows.groupStart,
    arcs.ofRow,
    arcs.list.length,
    raw.valuesM,
    raw.weights,
  );
  const cellGroups = new Int32Array(2 * cells.length);
  cells.forEach(({ firstGroup, endGroup }, cell) => {
    cellGroups[2 * cell] = firstGroup;
    cellGroups[2 * cell + 1] = endGroup;
  });
  return { sights, arcs, cells, cellGroups, valuesM, offsetsM, weights };
}

const byCellEnd = bisector((cell: Cell) => cell.last);

/** The first arc that overlaps each one in its channel. */
function firstOverlaps({ list }: Arcs): number[] {
  return list.map(({ channel, start }, index) => {
    let first = index;
    while (first > 0 && list[first - 1].channel === channel && list[first - 1].end >= start)
      first--;
    return first;
  });
}

/**
 * The normal equations of each cell's quantities and each arc's ambiguity, with the clocks eliminated.
 * Any model's equations follow from these sums, without another pass over the rows.
 */
export class Equations {
  /** `QUANTITIES²` for each cell. */
  readonly cellMatrix: Float64Array;
  /** `QUANTITIES` for each cell. */
  readonly cellRight: Float64Array;
  readonly arcMatrix: Skyline;
  readonly arcRight: Float64Array;
  /** Each arc's total weight. */
  readonly arcWeights: Float64Array;
  /** Each arc lies in the cells from `firstCell` up to but excluding `endCell`. */
  readonly firstCell: number[];
  readonly endCell: number[];
  /** An arc's products with a cell's quantities begin at `crossAt[arc] + cell · QUANTITIES`. */
  readonly cross: Float64Array;
  readonly crossAt: number[];

  constructor(
    readonly differences: Differences,
    readonly weights: Float64Array = differences.weights,
  ) {
    const { arcs, cells } = differences;
    this.firstCell = arcs.list.map(({ start }) => byCellEnd.left(cells, start));
    this.endCell = arcs.list.map(({ end }) =>
      Math.min(cells.length, byCellEnd.left(cells, end) + 1),
    );
    let count = 0;
    this.crossAt = this.firstCell.map((first, arc) => {
      count += this.endCell[arc] - first;
      return (count - this.endCell[arc]) * QUANTITIES;
    });
    const sums = kernels.sumEquations(
      differences,
      weights,
      firstOverlaps(arcs),
      this.crossAt,
      count * QUANTITIES,
    );
    this.cellMatrix = sums.cellMatrix;
    this.cellRight = sums.cellRight;
    this.arcMatrix = sums.arcMatrix;
    this.arcRight = sums.arcRight;
    this.arcWeights = sums.arcWeights;
    this.cross = sums.cross;
  }

  /**
   * About each group's weighted mean, which is its clock, given each cell's quantities. Rows that were
   * weighted down to zero have one too.
   */
  residualsM(quantitiesM: Float64Array, ambiguitiesM: Float64Array): Float64Array {
    const { differences, weights } = this;
    return kernels.residualsM(differences, differences.weights, weights, quantitiesM, ambiguitiesM);
  }
}
