import { medianInPlace } from '@groundshift/estimation';
import type { Rows } from '../sky/rows';
import type { Carrier } from '../station/carrier';

/** A combination of phases that is smooth but for the clock, and the change that marks a slip. */
export interface SlipTest {
  valuesM: Float64Array;
  thresholdM: number;
}

/** Over a longer gap, the ionosphere can hide a slip of one cycle. */
const LONGEST_GAP_S = 130;

/** Follows one test through time: each satellite's latest value with the clock taken off. */
class Follower {
  private readonly levelsM: Float64Array;
  private readonly changesM: Float64Array;
  private clockM = 0;

  constructor(
    private readonly slotOfRow: Uint16Array,
    slotCount: number,
    private readonly test: SlipTest,
  ) {
    this.levelsM = new Float64Array(slotCount);
    this.changesM = new Float64Array(slotCount);
  }

  /** The clock is the median change, so a jump that all satellites share breaks no arc. */
  followClock(continuing: Int32Array, count: number): void {
    for (let place = 0; place < count; place++) {
      const row = continuing[place];
      this.changesM[place] = this.test.valuesM[row] - this.levelsM[this.slotOfRow[row]];
    }
    if (count > 0) this.clockM = medianInPlace(this.changesM, count);
  }

  jumps(row: number): boolean {
    const changeM = this.test.valuesM[row] - this.clockM - this.levelsM[this.slotOfRow[row]];
    return Math.abs(changeM) > this.test.thresholdM;
  }

  accept(row: number): void {
    this.levelsM[this.slotOfRow[row]] = this.test.valuesM[row] - this.clockM;
  }
}

function keepsLock(carriers: Carrier[], before: number, row: number): boolean {
  for (let band = 0; band < carriers.length; band++) {
    const { lockLosses, signal } = carriers[band];
    if (lockLosses[row] !== lockLosses[before] || signal[row] !== signal[before]) return false;
  }
  return true;
}

/**
 * Numbers each row's arc, in order of their beginnings; -1 for rows without phase and for spikes.
 * An arc ends at a gap, a loss of lock, a change of signal, or a jump that lasts. Slips are never
 * repaired: the next arc gets its own ambiguity. The last test must be NaN wherever any phase is.
 */
export function splitAtSlips(rows: Rows, carriers: Carrier[], tests: SlipTest[]): Int32Array {
  const { slotOfRow, groupStart, groupTime } = rows;
  const slotCount = rows.slots.length;
  const followers = tests.map((test) => new Follower(slotOfRow, slotCount, test));
  const present = tests[tests.length - 1].valuesM;
  const arcOfRow = new Int32Array(rows.rowCount).fill(-1);
  const lastRow = new Int32Array(slotCount);
  const lastTime = new Float64Array(slotCount).fill(-Infinity);
  const jumpedBefore = new Uint8Array(slotCount);
  const continuing = new Int32Array(slotCount);
  let arcCount = 0;

  for (let group = 0; group < groupTime.length; group++) {
    let count = 0;
    for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
      const slot = slotOfRow[row];
      if (Number.isNaN(present[row]) || groupTime[group] - lastTime[slot] > LONGEST_GAP_S) continue;
      if (keepsLock(carriers, lastRow[slot], row)) continuing[count++] = row;
    }
    for (let test = 0; test < followers.length; test++)
      followers[test].followClock(continuing, count);

    for (let row = groupStart[group], next = 0; row < groupStart[group + 1]; row++) {
      if (Number.isNaN(present[row])) continue;
      const slot = slotOfRow[row];
      const locked = next < count && continuing[next] === row;
      let jumps = false;
      if (locked) {
        next++;
        for (let test = 0; test < followers.length; test++) jumps ||= followers[test].jumps(row);
      }
      if (jumps && !jumpedBefore[slot]) {
        jumpedBefore[slot] = 1;
        continue;
      }
      arcOfRow[row] = locked && !jumps ? arcOfRow[lastRow[slot]] : arcCount++;
      jumpedBefore[slot] = 0;
      lastRow[slot] = row;
      lastTime[slot] = groupTime[group];
      for (let test = 0; test < followers.length; test++) followers[test].accept(row);
    }
  }
  return arcOfRow;
}
