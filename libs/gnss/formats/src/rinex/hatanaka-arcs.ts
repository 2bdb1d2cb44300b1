import { AMPERSAND, MINUS, SPACE, ZERO } from '../text/ascii';
import type { Line } from '../text/line';
import { isFlag } from './observation-fields';
import type { SatelliteTable } from './satellite-table';

const MAX_ORDER = 5;
const TERMS = MAX_ORDER + 1;
const NO_ARC = -1;
/** No F14.3 field holds this many thousandths, so the differences have gone astray. */
const OVERFLOW = 1e13;

/** Applies a difference of texts, in which a blank keeps a character and `&` blanks it. */
export function applyTextDifference(text: Uint8Array, line: Line, from: number): void {
  const { bytes, end } = line;
  for (let at = from, column = 0; at < end; at++, column++) {
    if (bytes[at] !== SPACE) text[column] = bytes[at] === AMPERSAND ? SPACE : bytes[at];
  }
}

/** The running differences of one satellite's values (Hatanaka 2008, Bull. Geogr. Surv. Inst. 55). */
export class HatanakaArcs {
  /** The reader's count of epochs when the satellite was last seen. */
  lastEpoch = NaN;
  /** For each type, the last value and then its differences of rising order. */
  private readonly terms: Float64Array;
  private readonly order: Int8Array;
  private readonly fullOrder: Int8Array;
  /** Two characters for each type. */
  private readonly flags: Uint8Array;

  constructor(
    private readonly table: SatelliteTable,
    /** Compact RINEX 1 blanks the flags of a blank field without saying so. */
    private readonly blanksFlags: boolean,
  ) {
    this.terms = new Float64Array(table.width * TERMS);
    this.order = new Int8Array(table.width);
    this.fullOrder = new Int8Array(table.width);
    this.flags = new Uint8Array(2 * table.width);
  }

  restart(): void {
    this.order.fill(NO_ARC);
    this.flags.fill(SPACE);
  }

  /** Decodes a line into the table's row that starts at `row`. False if it cannot be one. */
  decode(line: Line, row: number): boolean {
    const flagsStart = this.decodeValues(line, row);
    if (flagsStart < 0 || line.end - flagsStart > this.flags.length) return false;
    const { flags, order } = this;
    const { lossOfLock, width } = this.table;
    applyTextDifference(flags, line, flagsStart);
    for (let type = 0; type < width; type++) {
      if (this.blanksFlags && order[type] === NO_ARC) flags[2 * type] = SPACE;
      if (!isFlag(flags[2 * type])) return false;
      lossOfLock[row + type] = flags[2 * type] & 0xf;
    }
    return true;
  }

  /** Returns where the flags start in the line's bytes, or -1. */
  private decodeValues({ bytes, start, end }: Line, row: number): number {
    const { terms, order, fullOrder } = this;
    const { values, width } = this.table;
    let at = start;
    for (let type = 0; type < width; type++, at++) {
      if (at >= end || bytes[at] === SPACE) {
        order[type] = NO_ARC;
        values[row + type] = 0;
        continue;
      }
      let level = order[type];
      if (at + 1 < end && bytes[at + 1] === AMPERSAND) {
        if (bytes[at] < ZERO || bytes[at] > ZERO + MAX_ORDER) return -1;
        fullOrder[type] = bytes[at] - ZERO;
        level = 0;
        at += 2;
      } else if (level === NO_ARC) return -1;
      else if (level < fullOrder[type]) level++;
      order[type] = level;

      const isNegative = bytes[at] === MINUS;
      const firstDigit = isNegative ? ++at : at;
      let value = 0;
      for (; at < end && bytes[at] !== SPACE; at++) {
        const digit = bytes[at] - ZERO;
        if (digit < 0 || digit > 9) return -1;
        value = value * 10 + digit;
      }
      if (at === firstDigit) return -1;
      if (isNegative) value = -value;

      const first = type * TERMS;
      terms[first + level] = value;
      for (let term = first + level - 1; term >= first; term--) value = terms[term] += value;
      if (!(Math.abs(value) < OVERFLOW)) return -1;
      values[row + type] = value;
    }
    return at;
  }
}
