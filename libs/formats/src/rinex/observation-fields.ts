import { MINUS, POINT, SPACE, ZERO } from '../text/ascii';
import type { Line } from '../text/line';
import { parseNumber } from '../text/numbers';
import type { SatelliteTable } from './satellite-table';

/** A field is a value (F14.3), a loss-of-lock digit and a signal strength digit. */
export const FIELD_WIDTH = 16;
export const VALUE_WIDTH = 14;
const POINT_COLUMN = 10;

/** What Fortran and C print for a value that does not fit, or is none. */
const NOT_A_VALUE = /^ *(\*+|[+-]?(nan|inf)\S*) *$/i;

export type FieldsOutcome = 'sound' | 'has-non-values' | 'unreadable';

/** Reads `count` fields, from a column of a line, into a table's arrays from index `into` on. */
export function readFields(
  line: Line,
  column: number,
  count: number,
  { values, lossOfLock }: SatelliteTable,
  into: number,
): FieldsOutcome {
  const { bytes, end } = line;
  let outcome: FieldsOutcome = 'sound';
  let at = line.start + column;
  for (let index = into; index < into + count; index++, at += FIELD_WIDTH) {
    if (at + VALUE_WIDTH > end) {
      // Values are aligned to the right, so a line that stops inside one has lost digits.
      if (!line.isBlank(at - line.start)) return 'unreadable';
      for (; index < into + count; index++) values[index] = 0;
      break;
    }
    let value = standardThousandths(bytes, at);
    if (Number.isNaN(value)) {
      const text = bytes.toString('latin1', at, at + VALUE_WIDTH);
      value = text.includes('.') ? parseNumber(text) * 1000 : NaN;
      if (Number.isNaN(value)) {
        if (!NOT_A_VALUE.test(text)) return 'unreadable';
        outcome = 'has-non-values';
        value = 0;
      }
    }
    const flag = at + VALUE_WIDTH < end ? bytes[at + VALUE_WIDTH] : SPACE;
    if (!isFlag(flag)) return 'unreadable';
    values[index] = value;
    lossOfLock[index] = flag & 0xf;
  }
  return outcome;
}

/** A blank or a digit. The low four bits of either are its value. */
export function isFlag(byte: number): boolean {
  return byte === SPACE || (byte >= ZERO && byte <= ZERO + 9);
}

/** A value written exactly as F14.3, in thousandths; zero for blanks; NaN for anything else. */
function standardThousandths(bytes: Buffer, start: number): number {
  const point = start + POINT_COLUMN;
  const end = start + VALUE_WIDTH;
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  if (at === end) return 0;
  if (bytes[point] !== POINT) return NaN;
  const isNegative = bytes[at] === MINUS;
  if (isNegative) at++;
  let value = 0;
  for (; at < end; at++) {
    if (at === point) continue;
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return isNegative ? -value : value;
}
