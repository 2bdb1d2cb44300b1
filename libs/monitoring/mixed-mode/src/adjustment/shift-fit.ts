import type { Gaussian } from '@groundshift/estimation';
import { isSecondBand } from '../sky/channels';
import { QUANTITIES, type Sights } from './sights';

/** Relative to the matrix's own size, a smaller determinant leaves some direction unobserved. */
const SMALLEST_DETERMINANT = 1e-9;

/**
 * Fits a shift of the antenna, and a clock for each channel, to some rows of one epoch. It is used at
 * every epoch, so one object is filled again and again.
 */
export class ShiftFit {
  count = 0;
  readonly rows: Int32Array;
  readonly valuesM: Float64Array;
  /** Zero leaves a row out. */
  readonly weights: Float64Array;
  /** The results of `solve`: each value less its clock, with the antenna still and with it shifted. */
  readonly stillM: Float64Array;
  readonly residualsM: Float64Array;
  readonly shiftM = new Float64Array(3);
  /** The shift's covariance, if the weights are inverse variances. */
  readonly cofactors = new Float64Array(9);
  /** By how much the shift lowers the weighted sum of squares, and what is left of that sum. */
  gain = 0;
  squares = 0;
  /** The first band's double differences beyond the three that the shift needs. */
  freedom = 0;

  private readonly partials: Float64Array;
  private readonly channelOfSlot: Int32Array;
  private readonly slotOfRow: Uint16Array;
  private readonly channels: Int32Array;
  private readonly centred: Float64Array;
  /** Each row's share of its clock. */
  private readonly shares: Float64Array;

  constructor({ rows, partials }: Sights) {
    const size = rows.slots.length;
    this.partials = partials;
    this.slotOfRow = rows.slotOfRow;
    this.channelOfSlot = Int32Array.from(rows.slots, ({ channel }) => channel);
    this.rows = new Int32Array(size);
    this.channels = new Int32Array(size);
    this.valuesM = new Float64Array(size);
    this.weights = new Float64Array(size);
    this.stillM = new Float64Array(size);
    this.residualsM = new Float64Array(size);
    this.shares = new Float64Array(size);
    this.centred = new Float64Array(3 * size);
  }

  /** In the rows' own order. Set `count` to 0 to begin again. */
  add(row: number, valueM: number, weight: number): void {
    this.rows[this.count] = row;
    this.channels[this.count] = this.channelOfSlot[this.slotOfRow[row]];
    this.valuesM[this.count] = valueM;
    this.weights[this.count++] = weight;
  }

  /** Whether the rows determine a shift. */
  solve(): boolean {
    this.centre();
    const { count, weights, centred, stillM, shiftM, cofactors: q } = this;
    let ee = 0;
    let en = 0;
    let eu = 0;
    let nn = 0;
    let nu = 0;
    let uu = 0;
    let be = 0;
    let bn = 0;
    let bu = 0;
    let squares = 0;
    for (let place = 0; place < count; place++) {
      const weight = weights[place];
      const e = centred[3 * place];
      const n = centred[3 * place + 1];
      const u = centred[3 * place + 2];
      const weightedM = weight * stillM[place];
      ee += weight * e * e;
      en += weight * e * n;
      eu += weight * e * u;
      nn += weight * n * n;
      nu += weight * n * u;
      uu += weight * u * u;
      be += weightedM * e;
      bn += weightedM * n;
      bu += weightedM * u;
      squares += weightedM * stillM[place];
    }
    const determinant =
      ee * (nn * uu - nu * nu) + en * (eu * nu - en * uu) + eu * (en * nu - eu * nn);
    const trace = ee + nn + uu;
    if (this.freedom < 0 || !(determinant > SMALLEST_DETERMINANT * trace * trace * trace))
      return false;
    q[0] = (nn * uu - nu * nu) / determinant;
    q[1] = q[3] = (eu * nu - en * uu) / determinant;
    q[2] = q[6] = (en * nu - eu * nn) / determinant;
    q[4] = (ee * uu - eu * eu) / determinant;
    q[5] = q[7] = (en * eu - ee * nu) / determinant;
    q[8] = (ee * nn - en * en) / determinant;
    for (let axis = 0; axis < 3; axis++) {
      shiftM[axis] = q[3 * axis] * be + q[3 * axis + 1] * bn + q[3 * axis + 2] * bu;
    }
    this.gain = shiftM[0] * be + shiftM[1] * bn + shiftM[2] * bu;
    this.squares = Math.max(0, squares - this.gain);
    for (let place = 0; place < count; place++) {
      this.residualsM[place] =
        stillM[place] -
        centred[3 * place] * shiftM[0] -
        centred[3 * place + 1] * shiftM[1] -
        centred[3 * place + 2] * shiftM[2];
    }
    return true;
  }

  /** The solved shift, if a row of weight 1 has this variance. */
  shift(varianceM2 = 1): Gaussian {
    return { mean: this.shiftM.slice(), covariance: this.cofactors.map((one) => one * varianceM2) };
  }

  /** The row whose removal would lower the sum of squares most (Baarda's test), or -1. */
  worst(): number {
    const { weights, centred, residualsM, cofactors } = this;
    let [worst, largest] = [-1, 0];
    for (let place = 0; place < this.count; place++) {
      let leverage = 0;
      for (let at = 0; at < 9; at++) {
        leverage +=
          cofactors[at] * centred[3 * place + Math.floor(at / 3)] * centred[3 * place + (at % 3)];
      }
      const redundancy = 1 - this.shares[place] - weights[place] * leverage;
      const gain = (weights[place] * residualsM[place] ** 2) / Math.max(redundancy, 1e-6);
      if (gain > largest) [worst, largest] = [place, gain];
    }
    return worst;
  }

  private centre(): void {
    const { count, rows, channels, weights, valuesM, partials, centred } = this;
    this.freedom = -3;
    for (let first = 0, end = 0; first < count; first = end) {
      let total = 0;
      let e = 0;
      let n = 0;
      let u = 0;
      let sumM = 0;
      for (; end < count && channels[end] === channels[first]; end++) {
        const weight = weights[end];
        if (weight > 0 && total > 0 && !isSecondBand(channels[first])) this.freedom++;
        total += weight;
        e += weight * partials[rows[end] * QUANTITIES];
        n += weight * partials[rows[end] * QUANTITIES + 1];
        u += weight * partials[rows[end] * QUANTITIES + 2];
        sumM += weight * valuesM[end];
      }
      const inverse = total > 0 ? 1 / total : 0;
      for (let place = first; place < end; place++) {
        centred[3 * place] = partials[rows[place] * QUANTITIES] - e * inverse;
        centred[3 * place + 1] = partials[rows[place] * QUANTITIES + 1] - n * inverse;
        centred[3 * place + 2] = partials[rows[place] * QUANTITIES + 2] - u * inverse;
        this.stillM[place] = valuesM[place] - sumM * inverse;
        this.shares[place] = weights[place] * inverse;
      }
    }
  }
}
