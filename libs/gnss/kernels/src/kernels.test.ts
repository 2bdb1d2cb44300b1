import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { kernels } from './kernels';

/** A zlib stream ends with the Adler-32 of its contents. */
const adler32Of = (bytes: Uint8Array) => {
  const stream = deflateSync(bytes, { level: 1 });
  return stream.readUInt32BE(stream.length - 4);
};

test('a call that outgrows the memory works, and leaves earlier results as they were', () => {
  const earlier = kernels.combineBands([0, 0], [1, 2], [0, 0], [1]);
  const large = Buffer.alloc(40 * 2 ** 20, 'ÿgroundshift');
  expect(kernels.adler32(large)).toBe(adler32Of(large));
  expect([...earlier]).toEqual([2, 4]);
  expect(kernels.adler32(large.subarray(5, 9))).toBe(adler32Of(large.subarray(5, 9)));
});

test('a kernel changes none of its arguments', () => {
  const firstM = Float64Array.of(1, 2);
  kernels.combineBands([0, 0], firstM, [0, 0], [1]);
  expect([...firstM]).toEqual([1, 2]);
});

test('a column that is cut short is refused, and the next call is sound', () => {
  const order = Array.from({ length: 500 }, (_, at) => at);
  const lengthsM = order.map((at) => ((at * 7919) % 1000) / 100);
  const packed = kernels.packLengths(order, lengthsM);
  for (const length of [0, 10, packed.length - 8]) {
    expect(() => kernels.unpackLengths(order, packed.subarray(0, length))).toThrow(/damaged/);
  }
  expect([...kernels.unpackLengths(order, packed)]).toEqual(lengthsM);
});
