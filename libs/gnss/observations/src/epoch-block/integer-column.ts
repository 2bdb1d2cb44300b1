import { MOST_BITS, type BitSink, type BitSource } from './bit-stream';

/*
 * A column of integers is stored as its differences of some order, in groups that each have their
 * own Rice code (Rice and Plaunt 1971): the low bits as they are, the rest in unary.
 */

/** Four leave only noise of a satellite's range at 30 s. */
const HIGHEST_ORDER = 4;
const ORDER_BITS = 3;
const GROUP_SIZE = 32;
const WIDTH_BITS = 5;
/** The width that stands for a group of zeros. */
const ALL_ZERO = 31;
/** A unary part this long announces an outlier, such as the start of an arc, written in full. */
const ESCAPE = 20;
/** Places at which each order is tried. */
const TRIALS = 24;
const LARGEST_INT32 = 0x7fffffff;

const trialWindow = new Float64Array(HIGHEST_ORDER + 1);
const trialBits = new Float64Array(HIGHEST_ORDER + 1);
const folded = new Float64Array(GROUP_SIZE);

function bitLength(magnitude: number): number {
  return 32 - Math.clz32(magnitude < LARGEST_INT32 ? magnitude : LARGEST_INT32);
}

function cheapestOrder(values: Float64Array, count: number): number {
  const highest = Math.min(HIGHEST_ORDER, count - 1);
  const stride = Math.ceil(count / TRIALS);
  trialBits.fill(0);
  for (let start = 0; start + highest < count; start += stride) {
    for (let at = 0; at <= highest; at++) trialWindow[at] = values[start + at];
    for (let order = 0; order <= highest; order++) {
      trialBits[order] += bitLength(Math.abs(trialWindow[0]));
      for (let at = 0; at < highest - order; at++) trialWindow[at] -= trialWindow[at + 1];
    }
  }
  let best = 0;
  for (let order = 1; order <= highest; order++)
    if (trialBits[order] < trialBits[best]) best = order;
  return best;
}

function writeGroup(sink: BitSink, values: Float64Array, start: number, size: number): void {
  let bits = 0;
  for (let at = 0; at < size; at++) {
    const value = values[start + at];
    folded[at] = Math.abs(2 * value + 0.5) - 0.5;
    bits += bitLength(folded[at]);
  }
  // The mean length, unlike the mean value, is hardly moved by an outlier.
  const width = bits === 0 ? ALL_ZERO : Math.min(MOST_BITS, Math.floor(bits / size));
  sink.write(width, WIDTH_BITS);
  if (width === ALL_ZERO) return;
  const limit = ESCAPE * (1 << width);
  for (let at = 0; at < size; at++) {
    if (folded[at] < limit) {
      const value = folded[at] | 0;
      const high = value >> width;
      const low = value & ((1 << width) - 1);
      if (high + 1 + width <= MOST_BITS) {
        sink.write(((low << 1) | 1) << high, high + 1 + width);
      } else {
        sink.write(1 << high, high + 1);
        sink.write(low, width);
      }
    } else {
      sink.write(1 << ESCAPE, ESCAPE + 1);
      sink.writeNatural(folded[at]);
    }
  }
}

function readGroup(source: BitSource, values: Float64Array, start: number, end: number): void {
  const width = source.read(WIDTH_BITS);
  if (width === ALL_ZERO) {
    values.fill(0, start, end);
    return;
  }
  for (let at = start; at < end; at++) {
    const ahead = source.peek();
    const high = 31 - Math.clz32(ahead & -ahead);
    source.skip(high + 1);
    if (high < ESCAPE) {
      const rest = high + 1 + width <= MOST_BITS ? ahead >> (high + 1) : source.peek();
      const value = (high << width) | (rest & ((1 << width) - 1));
      source.skip(width);
      values[at] = (value >> 1) ^ -(value & 1);
    } else {
      const value = source.readNatural();
      values[at] = value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
  }
}

/** Writes the first `count` values, integers below 2^47 in size, and overwrites them. */
export function writeIntegers(sink: BitSink, values: Float64Array, count: number): void {
  if (count === 0) return;
  const order = cheapestOrder(values, count);
  sink.write(order, ORDER_BITS);
  for (let pass = 1; pass <= order; pass++)
    for (let at = count - 1; at >= pass; at--) values[at] -= values[at - 1];
  for (let start = 0; start < count; start += GROUP_SIZE)
    writeGroup(sink, values, start, Math.min(GROUP_SIZE, count - start));
}

export function readIntegers(source: BitSource, values: Float64Array, count: number): void {
  if (count === 0) return;
  const order = source.read(ORDER_BITS);
  for (let start = 0; start < count; start += GROUP_SIZE)
    readGroup(source, values, start, Math.min(start + GROUP_SIZE, count));
  for (let pass = order; pass >= 1; pass--)
    for (let at = pass, sum = values[pass - 1]; at < count; at++) values[at] = sum += values[at];
}
