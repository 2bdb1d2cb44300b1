import { decode, encode, ExtensionCodec } from '@msgpack/msgpack';
import { BitSink, BitSource, readIntegers, writeIntegers } from '@groundshift/observations';
import { decodeOrbitData, encodeOrbitData } from '@groundshift/orbits';
import { indexRows, type SkyLayout } from '../sky/rows';
import type { ResidualProduct } from './product';

/*
 * A version byte, then MessagePack: the layout, the orbits, and the rest of the product as MessagePack
 * of its own. There, each column over the rows is Rice-coded satellite by satellite, in time order.
 */
const FORMAT_VERSION = 1;
const LENGTH_COLUMN = 1;
const BYTE_COLUMN = 2;
/** Finer than RINEX's 0.001 cycle. */
const STEPS_PER_M = 10_000;
/** `BitSource` looks this far ahead. */
const PADDING_BYTES = 4;

interface Stored {
  layout: SkyLayout;
  orbits: Uint8Array;
  columns: Uint8Array;
}

function packed(...columns: Float64Array[]): Uint8Array {
  const sink = new BitSink();
  for (const column of columns) writeIntegers(sink, column, column.length);
  const bytes = sink.finish();
  const padded = new Uint8Array(bytes.length + PADDING_BYTES);
  padded.set(bytes);
  return padded;
}

function unpacked(source: BitSource, count: number): Float64Array {
  const values = new Float64Array(count);
  readIntegers(source, values, count);
  return values;
}

/** Which rows have a value, then those values. */
function encodeLengths(order: Int32Array, lengthsM: Float64Array): Uint8Array {
  const present = new Float64Array(order.length);
  const steps = new Float64Array(order.length);
  let count = 0;
  for (let place = 0; place < order.length; place++) {
    if (Number.isNaN(lengthsM[order[place]])) continue;
    present[place] = 1;
    steps[count++] = Math.round(lengthsM[order[place]] * STEPS_PER_M);
  }
  return packed(present, steps.subarray(0, count));
}

function decodeLengths(order: Int32Array, bytes: Uint8Array): Float64Array {
  const source = new BitSource(bytes);
  const present = unpacked(source, order.length);
  const steps = unpacked(
    source,
    present.reduce((sum, one) => sum + one, 0),
  );
  const lengthsM = new Float64Array(order.length);
  for (let place = 0, next = 0; place < order.length; place++) {
    lengthsM[order[place]] = present[place] ? steps[next++] / STEPS_PER_M : NaN;
  }
  return lengthsM;
}

function encodeBytes(order: Int32Array, column: Uint8Array): Uint8Array {
  const values = new Float64Array(order.length);
  for (let place = 0; place < order.length; place++) values[place] = column[order[place]];
  return packed(values);
}

function decodeBytes(order: Int32Array, bytes: Uint8Array): Uint8Array {
  const values = unpacked(new BitSource(bytes), order.length);
  const column = new Uint8Array(order.length);
  for (let place = 0; place < order.length; place++) column[order[place]] = values[place];
  return column;
}

function columnCodec(layout: SkyLayout): ExtensionCodec {
  const order = indexRows(layout).rowAt.filter((row) => row >= 0);
  const codec = new ExtensionCodec();
  codec.register({
    type: LENGTH_COLUMN,
    encode: (value) => (value instanceof Float64Array ? encodeLengths(order, value) : null),
    decode: (bytes) => decodeLengths(order, bytes),
  });
  codec.register({
    type: BYTE_COLUMN,
    encode: (value) => (value instanceof Uint8Array ? encodeBytes(order, value) : null),
    decode: (bytes) => decodeBytes(order, bytes),
  });
  return codec;
}

/** The same product always gives the same bytes. */
export function encodeResidualProduct({ layout, orbits, ...rest }: ResidualProduct): Uint8Array {
  const options = { sortKeys: true, ignoreUndefined: true };
  // A master that is also the hub is stored once.
  const { hub, master } = rest;
  const twin = master && hub?.id === master.id ? { master: { ...master, first: undefined } } : {};
  const stored: Stored = {
    layout,
    orbits: encodeOrbitData(orbits),
    columns: encode({ ...rest, ...twin }, { ...options, extensionCodec: columnCodec(layout) }),
  };
  return Buffer.concat([Uint8Array.of(FORMAT_VERSION), encode(stored, options)]);
}

export function decodeResidualProduct(bytes: Uint8Array): ResidualProduct {
  if (bytes[0] !== FORMAT_VERSION) {
    throw new Error(`A residual product has format ${bytes[0]}, which needs a newer Groundshift`);
  }
  const { layout, orbits, columns } = decode(bytes.subarray(1)) as Stored;
  const rest = decode(columns, { extensionCodec: columnCodec(layout) }) as ResidualProduct;
  if (rest.master && rest.hub?.id === rest.master.id) rest.master.first = rest.hub.first;
  return { ...rest, layout, orbits: decodeOrbitData(orbits) };
}
