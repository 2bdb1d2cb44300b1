// These read 16 bytes at once, and so up to 15 past the end of the text. Such bytes never count.
import { addressOf, Bytes } from '../arrays';

export const SPACE: u8 = 0x20;
export const POINT: u8 = 0x2e;
export const ZERO: u8 = 0x30;
const MINUS: u8 = 0x2d;
const LINE_FEED: u8 = 0x0a;

/** With a bit for each column of an F14.3 value. */
const WHOLE_PART = 0b00001111111111;
const DECIMALS = 0b11100000000000;
const ALL_COLUMNS = 0b11111111111111;
const POINT_COLUMN = 10;

function columnsOf(text: v128, character: u8): i32 {
  return i8x16.bitmask(i8x16.eq(text, i8x16.splat(character)));
}

/** The place of the next line feed; at least the text's length if there is none. */
export function lineEnd(text: Bytes, from: i32): i32 {
  for (let at = from; at < text.length; at += 16) {
    const feeds = columnsOf(v128.load(addressOf(text, at)), LINE_FEED);
    if (feeds !== 0) return at + ctz(feeds);
  }
  return text.length;
}

export function isBlank(text: Bytes, from: i32, end: i32): bool {
  for (let at = from; at < end; at++) if (text[at] !== SPACE) return false;
  return true;
}

export function isDigit(character: u8): bool {
  return u32(character) - u32(ZERO) <= 9;
}

/** Digits with blanks before them; -1 for anything else. */
export function wholeNumber(text: Bytes, from: i32, end: i32): i32 {
  let at = from;
  while (at < end - 1 && text[at] === SPACE) at++;
  let value = 0;
  for (; at < end; at++) {
    if (!isDigit(text[at])) return -1;
    value = 10 * value + i32(text[at] - ZERO);
  }
  return value;
}

/** A value that is written exactly as F14.3, in thousandths. Zero for a blank one, and NaN for any other. */
export function standardValue(text: Bytes, at: i32): f64 {
  const field = v128.load(addressOf(text, at));
  const blanks = columnsOf(field, SPACE) & ALL_COLUMNS;
  if (blanks === ALL_COLUMNS) return 0;
  const digits = i8x16.sub(field, i8x16.splat(ZERO));
  const areDigits = i8x16.le_u(digits, i8x16.splat(9));
  const digitColumns = i8x16.bitmask(areDigits);
  // Before the number stand only blanks, but for a sign in the last column.
  const lead = ~digitColumns & WHOLE_PART;
  const sign = columnsOf(field, MINUS) & lead & ~(lead >> 1);
  const isStandard = (lead & (lead + 1)) === 0 && (blanks | sign) === lead;
  if (!isStandard || (digitColumns & DECIMALS) !== DECIMALS || text[at + POINT_COLUMN] !== POINT)
    return NaN;

  // The point's lane is zero by now, and pads the 13 digits to 16. They are joined in twos and fours.
  const kept = v128.and(digits, areDigits);
  // prettier-ignore
  const padded = i8x16.shuffle(kept, kept, 10, 10, 10, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13);
  const tens = i16x8.mul(v128.and(padded, i16x8.splat(0xff)), i16x8.splat(10));
  const twos = i16x8.add(tens, i16x8.shr_u(padded, 8));
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(100 | (1 << 16)));
  const high = i32x4.extract_lane(fours, 0) * 10_000 + i32x4.extract_lane(fours, 1);
  const low = i32x4.extract_lane(fours, 2) * 10_000 + i32x4.extract_lane(fours, 3);
  const value = f64(high) * 1e8 + f64(low);
  return sign === 0 ? value : -value;
}
