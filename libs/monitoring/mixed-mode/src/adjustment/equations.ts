import { Skyline } from '@groundshift/estimation';
import { bisector } from 'd3-array';
import type { Arcs } from './arcs';
import type { Cell } from './cells';
import { QUANTITIES, type Sights } from './sights';

/** Single differences in arcs and cells, ready to be weighted. */
export interface Differences {
  sights: Sights;
  arcs: Arcs;
  cells: Cell[];
  /** Less a rough clock and each arc's offset. */
  valuesM: Float64Array;
  /** Taken off each arc, since ambiguities of 10⁷ m would drown the millimetres. */
  offsetsM: Float64Array;
  /** What is expected of each row before any residual is seen. Zero for rows that are not used. */
  weights: Float64Array;
}

/** Takes a rough clock and each arc's first value off the phases. */
export function levelDifferences(raw: Omit<Differences, 'offsetsM'>): Differences {
  const { sights, arcs, cells } = raw;
  const { groupStart, rowCount, slots } = sights.rows;
  const { ofRow } = arcs;
  const valuesM = new Float64Array(rowCount);
  const weights = new Float64Array(rowCount);
  const offsetsM = new Float64Array(arcs.list.length).fill(NaN);
  const used = new Int32Array(slots.length);
  for (let group = 0; group + 1 < groupStart.length; group++) {
    let clockM = NaN;
    let count = 0;
    for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
      if (ofRow[row] < 0 || Number.isNaN(raw.valuesM[row]) || raw.weights[row] === 0) continue;
      used[count++] = row;
      if (Number.isNaN(clockM)) clockM = raw.valuesM[row] - offsetsM[ofRow[row]];
    }
    if (count < 2) continue;
    if (Number.isNaN(clockM)) clockM = raw.valuesM[used[0]];
    for (let place = 0; place < count; place++) {
      const row = used[place];
      if (Number.isNaN(offsetsM[ofRow[row]])) offsetsM[ofRow[row]] = raw.valuesM[row] - clockM;
      valuesM[row] = raw.valuesM[row] - clockM - offsetsM[ofRow[row]];
      weights[row] = raw.weights[row];
    }
  }
  return { sights, arcs, cells, valuesM, offsetsM: offsetsM.map((one) => one || 0), weights };
}

const byCellEnd = bisector((cell: Cell) => cell.last);

/** The first arc that overlaps each one in its channel. */
function firstOverlaps({ list }: Arcs): Int32Array {
  return Int32Array.from(list, ({ channel, start }, index) => {
    let first = index;
    while (list[first - 1]?.channel === channel && list[first - 1].end >= start) first--;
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
  readonly firstCell: Int32Array;
  readonly endCell: Int32Array;
  /** An arc's products with a cell's quantities begin at `crossAt[arc] + cell · QUANTITIES`. */
  readonly cross: Float64Array;
  readonly crossAt: Int32Array;

  private readonly used: Int32Array;
  private readonly usedArcs: Int32Array;

  constructor(
    readonly differences: Differences,
    readonly weights: Float64Array = differences.weights,
  ) {
    const { sights, arcs, cells } = differences;
    const { list } = arcs;
    this.cellMatrix = new Float64Array(cells.length * QUANTITIES ** 2);
    this.cellRight = new Float64Array(cells.length * QUANTITIES);
    this.arcMatrix = new Skyline(firstOverlaps(arcs));
    this.arcRight = new Float64Array(list.length);
    this.arcWeights = new Float64Array(list.length);
    this.firstCell = Int32Array.from(list, ({ start }) => byCellEnd.left(cells, start));
    this.endCell = Int32Array.from(list, ({ end }) =>
      Math.min(cells.length, byCellEnd.left(cells, end) + 1),
    );
    let count = 0;
    this.crossAt = this.firstCell.map((first, arc) => {
      count += this.endCell[arc] - first;
      return (count - this.endCell[arc]) * QUANTITIES;
    });
    this.cross = new Float64Array(count * QUANTITIES);
    this.used = new Int32Array(sights.rows.slots.length);
    this.usedArcs = new Int32Array(sights.rows.slots.length);
    cells.forEach(({ firstGroup, endGroup }, cell) => {
      for (let group = firstGroup; group < endGroup; group++) this.accumulate(cell, group);
      const matrix = this.cellMatrix.subarray(cell * QUANTITIES ** 2);
      for (let a = 0; a < QUANTITIES; a++) {
        for (let b = 0; b < a; b++) matrix[b * QUANTITIES + a] = matrix[a * QUANTITIES + b];
      }
    });
  }

  /**
   * About each group's weighted mean, which is its clock, given each cell's quantities. Rows that were
   * weighted down to zero have one too.
   */
  residualsM(quantitiesM: Float64Array, ambiguitiesM: Float64Array): Float64Array {
    const { weights } = this;
    const { sights, arcs, cells, valuesM, weights: expected } = this.differences;
    const { partials, rows } = sights;
    const { ofRow } = arcs;
    const residualsM = new Float64Array(rows.rowCount);
    for (let cell = 0; cell < cells.length; cell++) {
      const eastM = quantitiesM[cell * QUANTITIES];
      const northM = quantitiesM[cell * QUANTITIES + 1];
      const upM = quantitiesM[cell * QUANTITIES + 2];
      const zenithM = quantitiesM[cell * QUANTITIES + 3];
      for (let group = cells[cell].firstGroup; group < cells[cell].endGroup; group++) {
        const end = rows.groupStart[group + 1];
        let sum = 0;
        let total = 0;
        for (let row = rows.groupStart[group]; row < end; row++) {
          if (expected[row] === 0) continue;
          const at = row * QUANTITIES;
          const residualM =
            valuesM[row] -
            ambiguitiesM[ofRow[row]] -
            partials[at] * eastM -
            partials[at + 1] * northM -
            partials[at + 2] * upM -
            partials[at + 3] * zenithM;
          residualsM[row] = residualM;
          sum += weights[row] * residualM;
          total += weights[row];
        }
        const clockM = total > 0 ? sum / total : 0;
        for (let row = rows.groupStart[group]; row < end; row++) {
          if (expected[row] !== 0) residualsM[row] -= clockM;
        }
      }
    }
    return residualsM;
  }

  /**
   * Centring a group on its weighted mean eliminates its clock. This is the solver's innermost loop, so
   * the four quantities are spelt out.
   */
  private accumulate(cell: number, group: number): void {
    const { weights, used, usedArcs, cellMatrix, cellRight, cross, crossAt, arcRight } = this;
    const { sights, arcs, valuesM } = this.differences;
    const { partials, rows } = sights;
    const { values: arcValues, rowAt } = this.arcMatrix;
    let count = 0;
    let total = 0;
    let meanE = 0;
    let meanN = 0;
    let meanU = 0;
    let meanZ = 0;
    let meanM = 0;
    for (let row = rows.groupStart[group], end = rows.groupStart[group + 1]; row < end; row++) {
      const weight = weights[row];
      if (weight === 0) continue;
      usedArcs[count] = arcs.ofRow[row];
      used[count++] = row;
      total += weight;
      meanE += weight * partials[row * QUANTITIES];
      meanN += weight * partials[row * QUANTITIES + 1];
      meanU += weight * partials[row * QUANTITIES + 2];
      meanZ += weight * partials[row * QUANTITIES + 3];
      meanM += weight * valuesM[row];
    }
    if (count < 2) return;
    const inverse = 1 / total;
    const square = cell * QUANTITIES ** 2;
    const line = cell * QUANTITIES;
    for (let place = 0; place < count; place++) {
      const row = used[place];
      const arc = usedArcs[place];
      const weight = weights[row];
      const e = partials[row * QUANTITIES] - meanE * inverse;
      const n = partials[row * QUANTITIES + 1] - meanN * inverse;
      const u = partials[row * QUANTITIES + 2] - meanU * inverse;
      const z = partials[row * QUANTITIES + 3] - meanZ * inverse;
      const valueM = valuesM[row] - meanM * inverse;
      const we = weight * e;
      const wn = weight * n;
      const wu = weight * u;
      const wz = weight * z;
      const at = crossAt[arc] + line;
      cross[at] += we;
      cross[at + 1] += wn;
      cross[at + 2] += wu;
      cross[at + 3] += wz;
      cellRight[line] += we * valueM;
      cellRight[line + 1] += wn * valueM;
      cellRight[line + 2] += wu * valueM;
      cellRight[line + 3] += wz * valueM;
      cellMatrix[square] += we * e;
      cellMatrix[square + 4] += wn * e;
      cellMatrix[square + 5] += wn * n;
      cellMatrix[square + 8] += wu * e;
      cellMatrix[square + 9] += wu * n;
      cellMatrix[square + 10] += wu * u;
      cellMatrix[square + 12] += wz * e;
      cellMatrix[square + 13] += wz * n;
      cellMatrix[square + 14] += wz * u;
      cellMatrix[square + 15] += wz * z;
      arcRight[arc] += weight * valueM;
      this.arcWeights[arc] += weight;
      const share = weight * inverse;
      arcValues[rowAt[arc] + arc] += weight * (1 - share);
      for (let before = 0; before < place; before++) {
        const other = usedArcs[before];
        arcValues[other < arc ? rowAt[arc] + other : rowAt[other] + arc] -=
          share * weights[used[before]];
      }
    }
  }
}
