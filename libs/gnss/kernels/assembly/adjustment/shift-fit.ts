import { QUANTITIES } from '../../src/constants';
import { Doubles, doubles, Ints, ints, Shorts } from '../arrays';
import { isSecondBand, Sights } from '../rows';

/** Relative to the matrix's own size, a smaller determinant leaves some direction unobserved. */
const SMALLEST_DETERMINANT: f64 = 1e-9;

/**
 * Fits a shift of the antenna, and a clock for each channel, to some rows of one epoch. It is used at
 * every epoch, so one object is filled again and again.
 */
export class ShiftFit {
  count: i32 = 0;
  readonly rows: Ints;
  readonly channels: Ints;
  readonly valuesM: Doubles;
  /** Zero leaves a row out. */
  readonly weights: Doubles;

  /** The results of `solve`: each value less its clock, with the antenna still and with it shifted. */
  readonly stillM: Doubles;
  readonly residualsM: Doubles;
  readonly shiftM: Doubles = doubles(3);
  /** The shift's covariance, if the weights are inverse variances. */
  readonly cofactors: Doubles = doubles(9);
  /** By how much the shift lowers the weighted sum of squares, and what is left of that sum. */
  gain: f64 = 0;
  squares: f64 = 0;
  /** The first band's double differences beyond the three that the shift needs. */
  freedom: i32 = 0;

  private readonly partials: Doubles;
  private readonly channelOfSlot: Ints;
  private readonly slotOfRow: Shorts;
  private readonly centred: Doubles;
  /** Each row's share of its clock. */
  private readonly shares: Doubles;

  constructor(sights: Sights) {
    const size = sights.rows.channelOfSlot.length;
    this.partials = sights.partials;
    this.channelOfSlot = sights.rows.channelOfSlot;
    this.slotOfRow = sights.rows.slotOfRow;
    this.rows = ints(size);
    this.channels = ints(size);
    this.valuesM = doubles(size);
    this.weights = doubles(size);
    this.stillM = doubles(size);
    this.residualsM = doubles(size);
    this.shares = doubles(size);
    this.centred = doubles(3 * size);
  }

  /** In the rows' own order. Set `count` to 0 to begin again. */
  add(row: i32, valueM: f64, weight: f64): void {
    const place = this.count++;
    this.rows[place] = row;
    this.channels[place] = this.channelOfSlot[this.slotOfRow[row]];
    this.valuesM[place] = valueM;
    this.weights[place] = weight;
  }

  /** Begins again, with those rows of a range that have a weight. */
  load(first: i32, end: i32, valuesM: Doubles, weights: Doubles): void {
    this.count = 0;
    for (let row = first; row < end; row++) {
      if (weights[row] > 0) this.add(row, valuesM[row], weights[row]);
    }
  }

  /** Whether the rows determine a shift. */
  solve(): bool {
    this.centre();
    const count = this.count;
    const weights = this.weights;
    const centred = this.centred;
    const stillM = this.stillM;
    let ee: f64 = 0;
    let en: f64 = 0;
    let eu: f64 = 0;
    let nn: f64 = 0;
    let nu: f64 = 0;
    let uu: f64 = 0;
    let be: f64 = 0;
    let bn: f64 = 0;
    let bu: f64 = 0;
    let squares: f64 = 0;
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

    const q = this.cofactors;
    q[0] = (nn * uu - nu * nu) / determinant;
    q[1] = (eu * nu - en * uu) / determinant;
    q[2] = (en * nu - eu * nn) / determinant;
    q[3] = q[1];
    q[4] = (ee * uu - eu * eu) / determinant;
    q[5] = (en * eu - ee * nu) / determinant;
    q[6] = q[2];
    q[7] = q[5];
    q[8] = (ee * nn - en * en) / determinant;
    const shiftM = this.shiftM;
    for (let axis = 0; axis < 3; axis++) {
      shiftM[axis] = q[3 * axis] * be + q[3 * axis + 1] * bn + q[3 * axis + 2] * bu;
    }
    this.gain = shiftM[0] * be + shiftM[1] * bn + shiftM[2] * bu;
    this.squares = max(squares - this.gain, 0);
    for (let place = 0; place < count; place++) {
      this.residualsM[place] =
        stillM[place] -
        centred[3 * place] * shiftM[0] -
        centred[3 * place + 1] * shiftM[1] -
        centred[3 * place + 2] * shiftM[2];
    }
    return true;
  }

  /** The row whose removal would lower the sum of squares most (Baarda's test), or -1. */
  worst(): i32 {
    const centred = this.centred;
    let worst = -1;
    let largest: f64 = 0;
    for (let place = 0; place < this.count; place++) {
      let leverage: f64 = 0;
      for (let at = 0; at < 9; at++) {
        leverage +=
          this.cofactors[at] * centred[3 * place + at / 3] * centred[3 * place + (at % 3)];
      }
      const weight = this.weights[place];
      const redundancy: f64 = 1 - this.shares[place] - weight * leverage;
      const gain =
        (weight * this.residualsM[place] * this.residualsM[place]) / max(redundancy, 1e-6);
      if (!(gain > largest)) continue;
      worst = place;
      largest = gain;
    }
    return worst;
  }

  private centre(): void {
    const count = this.count;
    const rows = this.rows;
    const channels = this.channels;
    const weights = this.weights;
    const valuesM = this.valuesM;
    const partials = this.partials;
    const centred = this.centred;
    let freedom = -3;
    for (let first = 0, end = 0; first < count; first = end) {
      const channel = channels[first];
      let total: f64 = 0;
      let e: f64 = 0;
      let n: f64 = 0;
      let u: f64 = 0;
      let sumM: f64 = 0;
      for (; end < count && channels[end] === channel; end++) {
        const weight = weights[end];
        const at = rows[end] * QUANTITIES;
        if (weight > 0 && total > 0 && !isSecondBand(channel)) freedom++;
        total += weight;
        e += weight * partials[at];
        n += weight * partials[at + 1];
        u += weight * partials[at + 2];
        sumM += weight * valuesM[end];
      }
      const inverse: f64 = total > 0 ? 1 / total : 0;
      for (let place = first; place < end; place++) {
        const at = rows[place] * QUANTITIES;
        centred[3 * place] = partials[at] - e * inverse;
        centred[3 * place + 1] = partials[at + 1] - n * inverse;
        centred[3 * place + 2] = partials[at + 2] - u * inverse;
        this.stillM[place] = valuesM[place] - sumM * inverse;
        this.shares[place] = weights[place] * inverse;
      }
    }
    this.freedom = freedom;
  }
}
