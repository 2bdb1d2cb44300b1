/*
 * A column of integers is stored as its differences of some order, in groups that each have their
 * own Rice code (Rice and Plaunt 1971): the low bits as they are, the rest in unary.
 */
import { ints, Longs, longs } from '../arrays';
import { BitSink, bitsAt, BitSource, lowBits } from './bit-stream';

/** Four leave only noise of a satellite's range at 30 s. */
const HIGHEST_ORDER = 4;
const ORDER_BITS = 3;
const GROUP_SIZE = 32;
const WIDTH_BITS = 5;
const WIDEST = 24;
/** The width that stands for a group of zeros. */
const ALL_ZERO = 31;
/** A unary part this long announces an outlier, such as the start of an arc, written in full. */
const ESCAPE = 20;
/** What an outlier takes, with its share of the group's width. */
const MOST_BYTES_PER_VALUE = 12;
/** Places at which each order is tried. */
const TRIALS = 24;

function bitLength(magnitude: u64): i32 {
  return min(64 - i32(clz(magnitude)), 31);
}

function cheapestOrder(values: Longs, count: i32): i32 {
  const highest = min(HIGHEST_ORDER, count - 1);
  const stride = (count + TRIALS - 1) / TRIALS;
  const window = longs(HIGHEST_ORDER + 1);
  const bits = ints(HIGHEST_ORDER + 1);
  for (let start = 0; start + highest < count; start += stride) {
    for (let at = 0; at <= highest; at++) window[at] = values[start + at];
    for (let order = 0; order <= highest; order++) {
      bits[order] += bitLength(abs(window[0]));
      for (let at = 0; at < highest - order; at++) window[at] -= window[at + 1];
    }
  }
  let best = 0;
  for (let order = 1; order <= highest; order++) if (bits[order] < bits[best]) best = order;
  return best;
}

/** Folds the negative values between the positive ones. */
function writeGroup(sink: BitSink, values: Longs, start: i32, end: i32): void {
  let bits = 0;
  for (let at = start; at < end; at++) {
    const folded = (values[at] << 1) ^ (values[at] >> 63);
    values[at] = folded;
    bits += bitLength(folded);
  }
  // The mean length, unlike the mean value, is hardly moved by an outlier.
  const width = bits === 0 ? ALL_ZERO : min(WIDEST, bits / (end - start));
  sink.write(width, WIDTH_BITS);
  if (width === ALL_ZERO) return;
  for (let at = start; at < end; at++) {
    const folded = u64(values[at]);
    const high = folded >> u64(width);
    if (high < u64(ESCAPE)) {
      sink.write(((lowBits(folded, width) << 1) | 1) << high, i32(high) + 1 + width);
    } else {
      sink.write(1 << ESCAPE, ESCAPE + 1);
      sink.writeNatural(folded);
    }
  }
}

function readGroup(source: BitSource, values: Longs, start: i32, end: i32): void {
  const width = i32(source.read(WIDTH_BITS));
  if (width === ALL_ZERO) {
    for (let at = start; at < end; at++) values[at] = 0;
    return;
  }
  const content = source.content;
  let position = source.position;
  for (let at = start; at < end; at++) {
    const ahead = bitsAt(content, position);
    const high = ctz(ahead);
    let folded = (high << u64(width)) | lowBits(ahead >> (high + 1), width);
    position += u32(high) + 1;
    if (high < u64(ESCAPE)) {
      position += width;
    } else {
      source.position = position;
      folded = source.readNatural();
      position = source.position;
    }
    values[at] = i64(folded >> 1) ^ -i64(folded & 1);
  }
  source.position = position;
}

/** Writes the first `count` values, integers below 2^47 in size, and overwrites them. */
export function writeIntegers(sink: BitSink, values: Longs, count: i32): void {
  if (count === 0) return;
  sink.reserve(count * MOST_BYTES_PER_VALUE);
  const order = cheapestOrder(values, count);
  sink.write(order, ORDER_BITS);
  for (let pass = 1; pass <= order; pass++) {
    for (let at = count - 1; at >= pass; at--) values[at] -= values[at - 1];
  }
  for (let start = 0; start < count; start += GROUP_SIZE) {
    writeGroup(sink, values, start, min(start + GROUP_SIZE, count));
  }
}

export function readIntegers(source: BitSource, values: Longs, count: i32): void {
  if (count === 0) return;
  const order = i32(source.read(ORDER_BITS));
  for (let start = 0; start < count; start += GROUP_SIZE) {
    readGroup(source, values, start, min(start + GROUP_SIZE, count));
    source.check(order < count);
  }
  for (let pass = order; pass >= 1; pass--) {
    for (let at = pass, sum = values[pass - 1]; at < count; at++) {
      sum += values[at];
      values[at] = sum;
    }
  }
}
