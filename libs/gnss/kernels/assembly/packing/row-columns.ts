// The columns of a residual product. `order` lists the rows satellite by satellite, in time order.
import { Bytes, bytes, Doubles, doubles, float64s, Ints, longs, uint8s } from '../arrays';
import { BitSink, BitSource } from './bit-stream';
import { readIntegers, writeIntegers } from './integer-column';

/** Finer than RINEX's 0.001 cycle. */
const STEPS_PER_M: f64 = 10_000;
/** The format ends each column with this many zeros. */
const PADDING_BYTES = 4;

/** Which rows have a value, then those values. */
export function packLengths(order: Ints, lengthsM: Doubles): Uint8Array {
  const present = longs(order.length);
  const steps = longs(order.length);
  let count = 0;
  for (let place = 0; place < order.length; place++) {
    if (isNaN(lengthsM[order[place]])) continue;
    present[place] = 1;
    steps[count++] = i64(Math.round(lengthsM[order[place]] * STEPS_PER_M));
  }
  const sink = new BitSink();
  writeIntegers(sink, present, order.length);
  writeIntegers(sink, steps, count);
  return sink.finish(PADDING_BYTES);
}

export function unpackLengths(order: Ints, content: Bytes): Float64Array {
  const source = new BitSource(content);
  const present = longs(order.length);
  const steps = longs(order.length);
  readIntegers(source, present, order.length);
  let count = 0;
  for (let place = 0; place < order.length; place++) count += i32(present[place] !== 0);
  readIntegers(source, steps, count);
  const lengthsM = doubles(order.length);
  for (let place = 0, next = 0; place < order.length; place++) {
    lengthsM[order[place]] = present[place] ? f64(steps[next++]) / STEPS_PER_M : NaN;
  }
  return float64s(lengthsM);
}

export function packBytes(order: Ints, column: Bytes): Uint8Array {
  const values = longs(order.length);
  for (let place = 0; place < order.length; place++) values[place] = column[order[place]];
  const sink = new BitSink();
  writeIntegers(sink, values, order.length);
  return sink.finish(PADDING_BYTES);
}

export function unpackBytes(order: Ints, content: Bytes): Uint8Array {
  const values = longs(order.length);
  readIntegers(new BitSource(content), values, order.length);
  const column = bytes(order.length);
  for (let place = 0; place < order.length; place++) column[order[place]] = u8(values[place]);
  return uint8s(column);
}
