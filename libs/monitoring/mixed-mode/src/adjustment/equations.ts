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
    const usedArcs = new Int32Array(sights.rows.slots.length);
    const usedWeights = new Float64Array(usedArcs.length);
    for (let cell = 0; cell < cells.length; cell++) this.accumulate(cell, usedArcs, usedWeights);
  }

  /**
   * About each group's weighted mean, which is its clock, given each cell's quantities. Rows that were
   * weighted down to zero have one too.
   */
  residualsM(quantitiesM: Float64Array, ambiguitiesM: Float64Array): Float64Array {
    const { weights } = this;
    const { sights, arcs, cells, valuesM, weights: expected } = this.differences;
    const { partials } = sights;
    const { groupStart, rowCount } = sights.rows;
    const { ofRow } = arcs;
    const residualsM = new Float64Array(rowCount);
    for (let cell = 0; cell < cells.length; cell++) {
      const eastM = quantitiesM[cell * QUANTITIES];
      const northM = quantitiesM[cell * QUANTITIES + 1];
      const upM = quantitiesM[cell * QUANTITIES + 2];
      const zenithM = quantitiesM[cell * QUANTITIES + 3];
      const { firstGroup, endGroup } = cells[cell];
      for (let group = firstGroup; group < endGroup; group++) {
        const first = groupStart[group];
        const end = groupStart[group + 1];
        let sum = 0;
        let total = 0;
        for (let row = first; row < end; row++) {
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
        for (let row = first; row < end; row++) {
          if (expected[row] !== 0) residualsM[row] -= clockM;
        }
      }
    }
    return residualsM;
  }

  /**
   * Centring a group on its weighted mean eliminates its clock. This is the solver's innermost loop, so
   * the four quantities are spelt out, and a cell's sums stay in variables until it is done.
   */
  private accumulate(cell: number, usedArcs: Int32Array, usedWeights: Float64Array): void {
    const { weights, cellMatrix, cellRight, cross, crossAt, arcRight, arcWeights } = this;
    const { sights, arcs, cells, valuesM } = this.differences;
    const { partials } = sights;
    const { groupStart } = sights.rows;
    const { ofRow } = arcs;
    const { values: arcValues, rowAt } = this.arcMatrix;
    const { firstGroup, endGroup } = cells[cell];
    const line = cell * QUANTITIES;
    let ee = 0;
    let ne = 0;
    let nn = 0;
    let ue = 0;
    let un = 0;
    let uu = 0;
    let ze = 0;
    let zn = 0;
    let zu = 0;
    let zz = 0;
    let rightE = 0;
    let rightN = 0;
    let rightU = 0;
    let rightZ = 0;
    for (let group = firstGroup; group < endGroup; group++) {
      const first = groupStart[group];
      const end = groupStart[group + 1];
      let count = 0;
      let total = 0;
      let meanE = 0;
      let meanN = 0;
      let meanU = 0;
      let meanZ = 0;
      let meanM = 0;
      for (let row = first, at = first * QUANTITIES; row < end; row++, at += QUANTITIES) {
        const weight = weights[row];
        if (weight === 0) continue;
        count++;
        total += weight;
        meanE += weight * partials[at];
        meanN += weight * partials[at + 1];
        meanU += weight * partials[at + 2];
        meanZ += weight * partials[at + 3];
        meanM += weight * valuesM[row];
      }
      if (count < 2) continue;
      const inverse = 1 / total;
      meanE *= inverse;
      meanN *= inverse;
      meanU *= inverse;
      meanZ *= inverse;
      meanM *= inverse;
      count = 0;
      for (let row = first, at = first * QUANTITIES; row < end; row++, at += QUANTITIES) {
        const weight = weights[row];
        if (weight === 0) continue;
        const arc = ofRow[row];
        const e = partials[at] - meanE;
        const n = partials[at + 1] - meanN;
        const u = partials[at + 2] - meanU;
        const z = partials[at + 3] - meanZ;
        const valueM = valuesM[row] - meanM;
        const we = weight * e;
        const wn = weight * n;
        const wu = weight * u;
        const wz = weight * z;
        const into = crossAt[arc] + line;
        cross[into] += we;
        cross[into + 1] += wn;
        cross[into + 2] += wu;
        cross[into + 3] += wz;
        rightE += we * valueM;
        rightN += wn * valueM;
        rightU += wu * valueM;
        rightZ += wz * valueM;
        ee += we * e;
        ne += wn * e;
        nn += wn * n;
        ue += wu * e;
        un += wu * n;
        uu += wu * u;
        ze += wz * e;
        zn += wz * n;
        zu += wz * u;
        zz += wz * z;
        arcRight[arc] += weight * valueM;
        arcWeights[arc] += weight;
        const share = weight * inverse;
        const own = rowAt[arc];
        arcValues[own + arc] += weight * (1 - share);
        for (let before = 0; before < count; before++) {
          const other = usedArcs[before];
          arcValues[other < arc ? own + other : rowAt[other] + arc] -= share * usedWeights[before];
        }
        usedArcs[count] = arc;
        usedWeights[count++] = weight;
      }
    }
    cellRight.set([rightE, rightN, rightU, rightZ], line);
    // prettier-ignore
    cellMatrix.set([
      ee, ne, ue, ze,
      ne, nn, un, zn,
      ue, un, uu, zu,
      ze, zn, zu, zz,
    ], line * QUANTITIES);
  }
}
