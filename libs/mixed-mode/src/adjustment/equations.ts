import type { Arcs } from './arcs';
import { COLUMNS, type Design } from './design';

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
  private readonly means = new Float64Array(COLUMNS);
  private readonly centred = new Float64Array(COLUMNS);
  private readonly products = new Float64Array(COLUMNS * COLUMNS);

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
    const local = this.centred;
    for (let group = 0; group < rows.groupTime.length; group++) {
      for (let k = 0; k < COLUMNS; k++) local[k] = unknowns[parameters[group * COLUMNS + k]];
      const end = rows.groupStart[group + 1];
      let sum = 0;
      let total = 0;
      for (let row = rows.groupStart[group]; row < end; row++) {
        if (weights[row] === 0) continue;
        let residualM = valuesM[row] - unknowns[firstArc + ofRow[row]];
        for (let k = 0; k < COLUMNS; k++) residualM -= partials[row * COLUMNS + k] * local[k];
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
    const { matrix, right, size, weights, valuesM, used, means, centred, products } = this;
    const { partials, parameters, rows, size: firstArc } = this.design;
    const { ofRow } = this.arcs;
    const own = group * COLUMNS;
    let count = 0;
    let total = 0;
    let meanM = 0;
    for (let k = 0; k < COLUMNS; k++) means[k] = 0;
    for (let row = rows.groupStart[group]; row < rows.groupStart[group + 1]; row++) {
      if (weights[row] === 0) continue;
      used[count++] = row;
      total += weights[row];
      meanM += weights[row] * valuesM[row];
      for (let k = 0; k < COLUMNS; k++) means[k] += weights[row] * partials[row * COLUMNS + k];
    }
    if (count < 2) return;
    meanM /= total;
    for (let k = 0; k < COLUMNS; k++) means[k] /= total;

    for (let place = 0; place < count; place++) {
      const row = used[place];
      const arc = firstArc + ofRow[row];
      const weight = sign * weights[row];
      const valueM = valuesM[row] - meanM;
      for (let k = 0; k < COLUMNS; k++) {
        const weighted = weight * (centred[k] = partials[row * COLUMNS + k] - means[k]);
        matrix[arc * size + parameters[own + k]] += weighted;
        right[parameters[own + k]] += weighted * valueM;
        for (let l = 0; l <= k; l++) products[k * COLUMNS + l] += weighted * centred[l];
      }
      right[arc] += weight * valueM;
      matrix[arc * size + arc] += weight;
      const share = weight / total;
      for (let before = 0; before <= place; before++) {
        const other = firstArc + ofRow[used[before]];
        const at = other < arc ? arc * size + other : other * size + arc;
        matrix[at] -= share * weights[used[before]];
      }
    }
    for (let k = 0; k < COLUMNS; k++) {
      for (let l = 0; l <= k; l++) {
        matrix[parameters[own + k] * size + parameters[own + l]] += products[k * COLUMNS + l];
        products[k * COLUMNS + l] = 0;
      }
    }
  }
}
