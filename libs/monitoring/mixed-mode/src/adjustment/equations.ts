import type { Arcs } from './arcs';
import { COLUMNS, type Design } from './design';

function addTwo(sums: Float64Array, at: number, factor: number, x: number, y: number): void {
  sums[at] += factor * x;
  sums[at + 1] += factor * y;
}

function addThree(
  sums: Float64Array,
  at: number,
  factor: number,
  x: number,
  y: number,
  z: number,
): void {
  addTwo(sums, at, factor, x, y);
  sums[at + 2] += factor * z;
}

/** Single differences with a weight each. The unknowns are the design's, then one ambiguity per arc. */
export class Equations {
  readonly size: number;
  /** The normal matrix's lower triangle and its right side, with the clocks eliminated. */
  readonly matrix: Float64Array;
  readonly right: Float64Array;
  /** Zero for rows that are not used. */
  readonly weights: Float64Array;
  /** Taken off each arc beforehand, since ambiguities of 10⁷ m would drown the millimetres. */
  readonly offsetsM: Float64Array;

  private readonly valuesM: Float64Array;
  private readonly used: Int32Array;

  /** `variances` are relative, and 1 by default. */
  constructor(
    readonly design: Design,
    readonly arcs: Arcs,
    valuesM: Float64Array,
    variances?: Float64Array,
  ) {
    const { rows } = design;
    this.size = design.size + arcs.list.length;
    this.matrix = new Float64Array(this.size * this.size);
    this.right = new Float64Array(this.size);
    this.weights = new Float64Array(rows.rowCount);
    this.valuesM = new Float64Array(rows.rowCount);
    this.offsetsM = new Float64Array(arcs.list.length).fill(NaN);
    this.used = new Int32Array(rows.slots.length);
    for (let group = 0; group < rows.groupTime.length; group++) {
      this.level(group, valuesM, variances);
      this.accumulate(group, 1);
    }
    this.offsetsM.forEach((offsetM, arc) => (this.offsetsM[arc] = offsetM || 0));
  }

  remove(group: number, row: number): void {
    this.accumulate(group, -1);
    this.weights[row] = 0;
    this.accumulate(group, 1);
  }

  /** About each group's weighted mean, which is its clock. Zero for rows that are not used. */
  residualsM(unknowns: Float64Array): Float64Array {
    const { weights, valuesM } = this;
    const { partials, parameters, rows, size: firstArc } = this.design;
    const { ofRow } = this.arcs;
    const residualsM = new Float64Array(rows.rowCount);
    for (let group = 0; group < rows.groupTime.length; group++) {
      const position = parameters[group * COLUMNS];
      const knot = parameters[group * COLUMNS + 3];
      const end = rows.groupStart[group + 1];
      let sum = 0;
      let total = 0;
      for (let row = rows.groupStart[group]; row < end; row++) {
        if (weights[row] === 0) continue;
        const residualM =
          valuesM[row] -
          unknowns[firstArc + ofRow[row]] -
          partials[row * COLUMNS] * unknowns[position] -
          partials[row * COLUMNS + 1] * unknowns[position + 1] -
          partials[row * COLUMNS + 2] * unknowns[position + 2] -
          partials[row * COLUMNS + 3] * unknowns[knot] -
          partials[row * COLUMNS + 4] * unknowns[knot + 1];
        residualsM[row] = residualM;
        sum += weights[row] * residualM;
        total += weights[row];
      }
      const clockM = sum / total;
      for (let row = rows.groupStart[group]; row < end; row++) {
        if (weights[row] !== 0) residualsM[row] -= clockM;
      }
    }
    return residualsM;
  }

  /** Takes a rough clock and each arc's first value off a group, and sets its weights. */
  private level(group: number, valuesM: Float64Array, variances?: Float64Array): void {
    const { offsetsM, used } = this;
    const { rows, weights } = this.design;
    const { ofRow } = this.arcs;
    let clockM = NaN;
    let count = 0;
    for (let row = rows.groupStart[group]; row < rows.groupStart[group + 1]; row++) {
      if (ofRow[row] < 0 || Number.isNaN(valuesM[row])) continue;
      used[count++] = row;
      if (Number.isNaN(clockM)) clockM = valuesM[row] - offsetsM[ofRow[row]];
    }
    if (count < 2) return;
    if (Number.isNaN(clockM)) clockM = valuesM[used[0]];
    for (let place = 0; place < count; place++) {
      const row = used[place];
      if (Number.isNaN(offsetsM[ofRow[row]])) offsetsM[ofRow[row]] = valuesM[row] - clockM;
      this.valuesM[row] = valuesM[row] - clockM - offsetsM[ofRow[row]];
      this.weights[row] = variances ? weights[row] / variances[row] : weights[row];
    }
  }

  /** Centring a group on its weighted mean eliminates its clock. */
  private accumulate(group: number, sign: number): void {
    const { weights, used } = this;
    const { groupStart } = this.design.rows;
    let count = 0;
    let total = 0;
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      if (weights[row] === 0) continue;
      used[count++] = row;
      total += weights[row];
    }
    if (count < 2) return;
    this.addParameters(group, count, total, sign);
    this.addAmbiguities(count, total, sign);
  }

  /**
   * All products that hold a partial, and the right side. This is the solver's innermost loop, so the
   * five columns are spelt out: `e`, `n`, `u`, and the zenith delays `a` and `b` of the two knots.
   */
  private addParameters(group: number, count: number, total: number, sign: number): void {
    const { matrix, right, size, weights, valuesM, used } = this;
    const { partials, parameters, size: firstArc } = this.design;
    const { ofRow } = this.arcs;
    const position = parameters[group * COLUMNS];
    const knot = parameters[group * COLUMNS + 3];
    let meanE = 0;
    let meanN = 0;
    let meanU = 0;
    let meanA = 0;
    let meanB = 0;
    let meanM = 0;
    for (let place = 0; place < count; place++) {
      const row = used[place];
      const share = weights[row] / total;
      meanE += share * partials[row * COLUMNS];
      meanN += share * partials[row * COLUMNS + 1];
      meanU += share * partials[row * COLUMNS + 2];
      meanA += share * partials[row * COLUMNS + 3];
      meanB += share * partials[row * COLUMNS + 4];
      meanM += share * valuesM[row];
    }
    for (let place = 0; place < count; place++) {
      const row = used[place];
      const weight = sign * weights[row];
      const e = partials[row * COLUMNS] - meanE;
      const n = partials[row * COLUMNS + 1] - meanN;
      const u = partials[row * COLUMNS + 2] - meanU;
      const a = partials[row * COLUMNS + 3] - meanA;
      const b = partials[row * COLUMNS + 4] - meanB;
      const weightedM = weight * (valuesM[row] - meanM);
      const arc = firstArc + ofRow[row];
      right[arc] += weightedM;
      addThree(right, position, weightedM, e, n, u);
      addTwo(right, knot, weightedM, a, b);
      addThree(matrix, arc * size + position, weight, e, n, u);
      addTwo(matrix, arc * size + knot, weight, a, b);
      matrix[position * size + position] += weight * e * e;
      addTwo(matrix, (position + 1) * size + position, weight * n, e, n);
      addThree(matrix, (position + 2) * size + position, weight * u, e, n, u);
      addThree(matrix, knot * size + position, weight * a, e, n, u);
      matrix[knot * size + knot] += weight * a * a;
      addThree(matrix, (knot + 1) * size + position, weight * b, e, n, u);
      addTwo(matrix, (knot + 1) * size + knot, weight * b, a, b);
    }
  }

  /** The products of ambiguities, which the clock ties to each other. */
  private addAmbiguities(count: number, total: number, sign: number): void {
    const { matrix, size, weights, used } = this;
    const { ofRow } = this.arcs;
    const firstArc = this.design.size;
    for (let place = 0; place < count; place++) {
      const arc = firstArc + ofRow[used[place]];
      const weight = sign * weights[used[place]];
      const share = weight / total;
      matrix[arc * size + arc] += weight * (1 - sign * share);
      for (let before = 0; before < place; before++) {
        const other = firstArc + ofRow[used[before]];
        matrix[Math.max(arc, other) * size + Math.min(arc, other)] -= share * weights[used[before]];
      }
    }
  }
}
