import { QUANTITIES } from '../../src/constants';
import { emptySkyline, returned, ReturnedSkyline, Skyline } from '../algebra/cholesky';
import {
  addPair,
  Doubles,
  doubles,
  firstOf,
  float64s,
  Ints,
  ints,
  pairAt,
  plusProduct,
  secondOf,
} from '../arrays';
import { Differences } from '../rows';

/** What `sumEquations` returned, and where each arc lies among the cells. */
export class Equations {
  cellMatrix!: Doubles;
  cellRight!: Doubles;
  arcMatrix!: Skyline;
  arcRight!: Doubles;
  firstCell!: Ints;
  endCell!: Ints;
  cross!: Doubles;
  crossAt!: Ints;
}

/** The same arcs are in view for many epochs, so their sums stay close together until that changes. */
class ArcsInView {
  count: i32 = 0;
  readonly arcs: Ints;
  /** For each, its weight and its weighted values. */
  readonly sums: Doubles;
  /** For each, at `place · stride`: what it shares through the clock with itself and with those before. */
  readonly shared: Doubles;
  readonly stride: i32;
  readonly right: Doubles;
  readonly weights: Doubles;

  constructor(
    readonly matrix: Skyline,
    most: i32,
  ) {
    this.stride = most + 1;
    this.arcs = ints(most);
    this.sums = doubles(2 * most);
    this.shared = doubles(most * (most + 1));
    this.right = doubles(matrix.first.length);
    this.weights = doubles(matrix.first.length);
  }

  /** Adds the sums to those of the whole baseline, and empties them. */
  release(): void {
    const arcs = this.arcs;
    const shared = this.shared;
    const values = this.matrix.values;
    const rowAt = this.matrix.rowAt;
    for (let place = 0; place < this.count; place++) {
      const arc = arcs[place];
      const line = place * this.stride;
      values[rowAt[arc] + arc] += this.sums[2 * place];
      this.weights[arc] += this.sums[2 * place];
      this.right[arc] += this.sums[2 * place + 1];
      this.sums[2 * place] = 0;
      this.sums[2 * place + 1] = 0;
      for (let before = 0; before <= place; before++) {
        const other = arcs[before];
        values[rowAt[max(arc, other)] + min(arc, other)] -= shared[line + before];
        shared[line + before] = 0;
      }
    }
  }
}

class Sums {
  cellMatrix!: Float64Array;
  cellRight!: Float64Array;
  arcMatrix!: ReturnedSkyline;
  arcRight!: Float64Array;
  arcWeights!: Float64Array;
  cross!: Float64Array;
}

function setSymmetric(matrix: Doubles, cell: i32, a: i32, b: i32, value: f64): void {
  matrix[(cell * QUANTITIES + a) * QUANTITIES + b] = value;
  matrix[(cell * QUANTITIES + b) * QUANTITIES + a] = value;
}

/**
 * Centring a group on its weighted mean eliminates its clock. This is the solver's innermost loop, so
 * it takes the quantities in pairs: east with north (`en`), and up with the zenith delay (`uz`).
 */
export function sumEquations(
  differences: Differences,
  weights: Doubles,
  firstOverlaps: Ints,
  crossAt: Ints,
  crossLength: i32,
): Sums {
  const cellGroups = differences.cellGroups;
  const cellCount = cellGroups.length / 2;
  const valuesM = differences.valuesM;
  const partials = differences.sights.partials;
  const groupStart = differences.sights.rows.groupStart;
  const most = differences.sights.rows.channelOfSlot.length;
  const ofRow = differences.arcs.ofRow;
  const cellMatrix = doubles(cellCount * QUANTITIES * QUANTITIES);
  const cellRight = doubles(cellCount * QUANTITIES);
  const cross = doubles(crossLength);
  const view = new ArcsInView(emptySkyline(firstOverlaps), most);
  const arcs = view.arcs;
  const sums = view.sums;
  const shared = view.shared;
  const usedRows = ints(most);
  const usedWeights = doubles(most + 1);
  const zero = f64x2.splat(0);
  for (let cell = 0; cell < cellCount; cell++) {
    const line = cell * QUANTITIES;
    // Each is named after the two products that it sums.
    let eeNn = zero;
    let uuZz = zero;
    let euNz = zero;
    let ezNu = zero;
    let enUz = zero;
    let rightEn = zero;
    let rightUz = zero;
    for (let group = cellGroups[2 * cell], last = cellGroups[2 * cell + 1]; group < last; group++) {
      let count = 0;
      let changes = 0;
      let total: f64 = 0;
      let meanM: f64 = 0;
      let meanEn = zero;
      let meanUz = zero;
      for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
        const weight = weights[row];
        if (weight === 0) continue;
        changes |= arcs[count] ^ ofRow[row];
        usedRows[count] = row;
        usedWeights[count++] = weight;
        total += weight;
        meanM += weight * valuesM[row];
        meanEn = plusProduct(meanEn, f64x2.splat(weight), pairAt(partials, row * QUANTITIES));
        meanUz = plusProduct(meanUz, f64x2.splat(weight), pairAt(partials, row * QUANTITIES + 2));
      }
      if (count < 2) continue;
      if (changes !== 0 || count !== view.count) {
        view.release();
        view.count = count;
        for (let place = 0; place < count; place++) arcs[place] = ofRow[usedRows[place]];
      }
      const inverse: f64 = 1 / total;
      meanM *= inverse;
      meanEn = f64x2.mul(meanEn, f64x2.splat(inverse));
      meanUz = f64x2.mul(meanUz, f64x2.splat(inverse));
      for (let place = 0; place < count; place++) {
        const row = usedRows[place];
        const weight = f64x2.splat(usedWeights[place]);
        const valueM = f64x2.splat(valuesM[row] - meanM);
        const en = f64x2.sub(pairAt(partials, row * QUANTITIES), meanEn);
        const uz = f64x2.sub(pairAt(partials, row * QUANTITIES + 2), meanUz);
        const weightedEn = f64x2.mul(weight, en);
        const weightedUz = f64x2.mul(weight, uz);
        addPair(cross, crossAt[arcs[place]] + line, weightedEn);
        addPair(cross, crossAt[arcs[place]] + line + 2, weightedUz);
        addPair(sums, 2 * place, f64x2.shuffle(weight, f64x2.mul(weight, valueM), 0, 2));
        rightEn = plusProduct(rightEn, weightedEn, valueM);
        rightUz = plusProduct(rightUz, weightedUz, valueM);
        eeNn = plusProduct(eeNn, weightedEn, en);
        uuZz = plusProduct(uuZz, weightedUz, uz);
        euNz = plusProduct(euNz, weightedEn, uz);
        ezNu = plusProduct(ezNu, weightedEn, f64x2.shuffle(uz, uz, 1, 0));
        const weightedEu = f64x2.shuffle(weightedEn, weightedUz, 0, 2);
        enUz = plusProduct(enUz, weightedEu, f64x2.shuffle(en, uz, 1, 3));
      }
      // A pair may reach one place past the diagonal, where nothing is read.
      for (let place = 0; place < count; place++) {
        const share = f64x2.splat(usedWeights[place] * inverse);
        for (let before = 0, at = place * (most + 1); before <= place; before += 2) {
          addPair(shared, at + before, f64x2.mul(share, pairAt(usedWeights, before)));
        }
      }
    }
    addPair(cellRight, line, rightEn);
    addPair(cellRight, line + 2, rightUz);
    setSymmetric(cellMatrix, cell, 0, 0, firstOf(eeNn));
    setSymmetric(cellMatrix, cell, 1, 1, secondOf(eeNn));
    setSymmetric(cellMatrix, cell, 2, 2, firstOf(uuZz));
    setSymmetric(cellMatrix, cell, 3, 3, secondOf(uuZz));
    setSymmetric(cellMatrix, cell, 0, 2, firstOf(euNz));
    setSymmetric(cellMatrix, cell, 1, 3, secondOf(euNz));
    setSymmetric(cellMatrix, cell, 0, 3, firstOf(ezNu));
    setSymmetric(cellMatrix, cell, 1, 2, secondOf(ezNu));
    setSymmetric(cellMatrix, cell, 0, 1, firstOf(enUz));
    setSymmetric(cellMatrix, cell, 2, 3, secondOf(enUz));
  }
  view.release();
  return {
    cellMatrix: float64s(cellMatrix),
    cellRight: float64s(cellRight),
    arcMatrix: returned(view.matrix),
    arcRight: float64s(view.right),
    arcWeights: float64s(view.weights),
    cross: float64s(cross),
  };
}

/** About each group's weighted mean, for all the rows that have an `expected` weight. */
export function residualsM(
  differences: Differences,
  expected: Doubles,
  weights: Doubles,
  quantitiesM: Doubles,
  levelsM: Doubles,
): Float64Array {
  const cellGroups = differences.cellGroups;
  const cellCount = cellGroups.length / 2;
  const valuesM = differences.valuesM;
  const partials = differences.sights.partials;
  const groupStart = differences.sights.rows.groupStart;
  const ofRow = differences.arcs.ofRow;
  const residuals = doubles(valuesM.length);
  for (let cell = 0; cell < cellCount; cell++) {
    const enM = pairAt(quantitiesM, cell * QUANTITIES);
    const uzM = pairAt(quantitiesM, cell * QUANTITIES + 2);
    for (let group = cellGroups[2 * cell], last = cellGroups[2 * cell + 1]; group < last; group++) {
      const first = groupStart[group];
      const end = groupStart[group + 1];
      let sumM: f64 = 0;
      let total: f64 = 0;
      for (let row = first; row < end; row++) {
        if (expected[row] === 0) continue;
        const horizontalM = f64x2.mul(pairAt(partials, row * QUANTITIES), enM);
        const modelM = plusProduct(horizontalM, pairAt(partials, row * QUANTITIES + 2), uzM);
        const residualM = valuesM[row] - levelsM[ofRow[row]] - firstOf(modelM) - secondOf(modelM);
        residuals[row] = residualM;
        sumM += weights[row] * residualM;
        total += weights[row];
      }
      const clockM: f64 = total > 0 ? sumM / total : 0;
      for (let row = first; row < end; row++) if (expected[row] !== 0) residuals[row] -= clockM;
    }
  }
  return float64s(residuals);
}
