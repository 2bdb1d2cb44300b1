import { decode, encode, ExtensionCodec } from '@msgpack/msgpack';
import { kernels } from '@groundshift/kernels';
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

interface Stored {
  layout: SkyLayout;
  orbits: Uint8Array;
  columns: Uint8Array;
}

function columnCodec(layout: SkyLayout): ExtensionCodec {
  const { rowAt, rowCount } = indexRows(layout);
  const order = new Int32Array(rowCount);
  for (let at = 0, place = 0; at < rowAt.length; at++)
    if (rowAt[at] >= 0) order[place++] = rowAt[at];
  const codec = new ExtensionCodec();
  codec.register({
    type: LENGTH_COLUMN,
    encode: (value) => (value instanceof Float64Array ? kernels.packLengths(order, value) : null),
    decode: (bytes) => kernels.unpackLengths(order, bytes),
  });
  codec.register({
    type: BYTE_COLUMN,
    encode: (value) => (value instanceof Uint8Array ? kernels.packBytes(order, value) : null),
    decode: (bytes) => kernels.unpackBytes(order, bytes),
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
