import { FIELD_WIDTH, VALUE_WIDTH } from '@groundshift/kernels';
import { MINUS, POINT, SPACE, ZERO } from '../text/ascii';
import type { Line } from '../text/line';
import { parseNumber } from '../text/numbers';
import type { SatelliteTable } from './satellite-table';

const MAX_VALUE = 1e10;

/** What Fortran and C print for a value that does not fit, or is none. */
const NOT_A_VALUE = /^ *(\*+|[+-]?(nan|inf)\S*) *$/i;

/** Without a decimal mark, Fortran would read thousandths where the writer may have meant units. */
const HAS_KNOWN_SCALE = /[.,]|^ *0$/;

/** Multiplies a byte into all four of a word. */
const EACH_BYTE = 0x01010101;
const FOUR_BLANKS = SPACE * EACH_BYTE;
const FOUR_ZEROS = ZERO * EACH_BYTE;

export type FieldsOutcome = 'sound' | 'has-non-values' | 'unreadable';

/** Reads `count` fields, from a column of a line, into a table's arrays from index `into` on. */
export function readFields(
  line: Line,
  column: number,
  count: number,
  { values, lossOfLock }: SatelliteTable,
  into: number,
): FieldsOutcome {
  const { bytes, words, end } = line;
  let outcome: FieldsOutcome = 'sound';
  let at = line.start + column;
  for (let index = into; index < into + count; index++, at += FIELD_WIDTH) {
    if (at + VALUE_WIDTH > end) {
      // Values are aligned to the right, so a line that stops inside one has lost digits.
      if (at < end && !line.isBlank(at - line.start)) return 'unreadable';
      for (; index < into + count; index++) values[index] = 0;
      break;
    }
    if (!readStandardValue(words, at, values, index)) {
      const text = bytes.toString('latin1', at, at + VALUE_WIDTH);
      const value = HAS_KNOWN_SCALE.test(text) ? parseNumber(text) : NaN;
      if (NOT_A_VALUE.test(text)) outcome = 'has-non-values';
      else if (!(Math.abs(value) < MAX_VALUE)) return 'unreadable';
      values[index] = Math.round(value * 1e5) / 100 || 0;
    }
    const flag = at + VALUE_WIDTH < end ? bytes[at + VALUE_WIDTH] : SPACE;
    if (!isFlag(flag)) return 'unreadable';
    lossOfLock[index] = flag & 0xf;
  }
  return outcome;
}

/** A blank or a digit. The low four bits of either are its value. */
export function isFlag(byte: number): boolean {
  return byte === SPACE || (byte >= ZERO && byte <= ZERO + 9);
}

/**
 * Stores a value that is blank or written exactly as F14.3, in thousandths; false for any other.
 * Most bytes of RINEX 2 pass through here, so they are checked and converted four at a time.
 */
function readStandardValue(
  words: DataView,
  at: number,
  values: Float64Array,
  index: number,
): boolean {
  // The whole part is read as twelve characters, of which the first two are made blank.
  let high = (FOUR_BLANKS << 16) | words.getUint16(at);
  let middle = words.getInt32(at + 2);
  let low = words.getInt32(at + 6);
  const fraction = words.getInt32(at + 10);
  const isShort = high === FOUR_BLANKS && middle === FOUR_BLANKS;
  if (fraction >>> 24 !== POINT) {
    values[index] = 0;
    return isShort && low === FOUR_BLANKS && fraction === FOUR_BLANKS;
  }

  const first = isShort ? low : high === FOUR_BLANKS ? middle : high;
  // Of blanks, signs and digits only digits have bit 4, which finds what stands before the number.
  const lead = Math.imul((~first >>> 4) & EACH_BYTE, 0xff);
  const signPlace = lead & ~(lead << 8);
  const notBlank = (first ^ FOUR_BLANKS) & lead;
  if (notBlank !== 0 && notBlank !== (((MINUS ^ SPACE) * EACH_BYTE) & signPlace)) return false;
  if ((~lead & (~lead + 1)) !== 0) return false;

  // From here on, each byte holds the value of a digit.
  const firstDigits = (first ^ FOUR_ZEROS) & ~lead;
  low = isShort ? firstDigits : low ^ FOUR_ZEROS;
  middle = isShort ? 0 : high === FOUR_BLANKS ? firstDigits : middle ^ FOUR_ZEROS;
  high = high === FOUR_BLANKS ? 0 : firstDigits;
  const decimals = (fraction ^ FOUR_ZEROS) & 0xffffff;
  if (aboveNine(high) | aboveNine(middle) | aboveNine(low) | aboveNine(decimals)) return false;
  const value =
    (fourDigits(high) * 10_000 + fourDigits(middle)) * 1e7 +
    (fourDigits(low) * 1000 + fourDigits(decimals));
  values[index] = notBlank === 0 ? value : -value;
  return true;
}

/** Not zero if a byte of the word is above 9: adding 6 carries such a byte into its upper half. */
function aboveNine(digits: number): number {
  return (digits | (digits + 0x06060606)) & 0xf0f0f0f0;
}

/** The number that the four bytes of a word spell, the first digit in its top byte. */
function fourDigits(digits: number): number {
  const pairs = ((digits >>> 8) & 0x00ff00ff) * 10 + (digits & 0x00ff00ff);
  return (pairs >>> 16) * 100 + (pairs & 0xffff);
}
