// A kernel takes and works on static arrays, whose elements lie right at their address. It returns
// typed arrays, which are copied out in one piece. Indexes are not checked.

export type Doubles = StaticArray<f64>;
export type Floats = StaticArray<f32>;
export type Longs = StaticArray<i64>;
export type Ints = StaticArray<i32>;
export type Shorts = StaticArray<u16>;
export type Bytes = StaticArray<u8>;

export function doubles(length: i32): Doubles {
  return new StaticArray<f64>(length);
}

export function floats(length: i32): Floats {
  return new StaticArray<f32>(length);
}

export function longs(length: i32): Longs {
  return new StaticArray<i64>(length);
}

export function ints(length: i32): Ints {
  return new StaticArray<i32>(length);
}

export function bytes(length: i32): Bytes {
  return new StaticArray<u8>(length);
}

/** `length` is that of the part to return; -1 means all. */
export function float64s(values: Doubles, length: i32 = -1): Float64Array {
  return Float64Array.wrap(changetype<ArrayBuffer>(values), 0, length);
}

export function float32s(values: Floats, length: i32 = -1): Float32Array {
  return Float32Array.wrap(changetype<ArrayBuffer>(values), 0, length);
}

export function int32s(values: Ints, length: i32 = -1): Int32Array {
  return Int32Array.wrap(changetype<ArrayBuffer>(values), 0, length);
}

export function uint32s(values: Ints, length: i32 = -1): Uint32Array {
  return Uint32Array.wrap(changetype<ArrayBuffer>(values), 0, length);
}

export function uint8s(values: Bytes, length: i32 = -1): Uint8Array {
  return Uint8Array.wrap(changetype<ArrayBuffer>(values), 0, length);
}

export function addressOf<T>(values: StaticArray<T>, index: i32): usize {
  return changetype<usize>(values) + (usize(index) << alignof<T>());
}

/** Two neighbouring values, to be worked on at once. */
export function pairAt(values: Doubles, index: i32): v128 {
  return v128.load(addressOf(values, index));
}

export function addPair(values: Doubles, index: i32, pair: v128): void {
  v128.store(addressOf(values, index), f64x2.add(pairAt(values, index), pair));
}

/** `sum + a · b` in each half. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function firstOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0);
}

export function secondOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 1);
}

export function dot(a: Doubles, aAt: i32, b: Doubles, bAt: i32, count: i32): f64 {
  let sums = f64x2.splat(0);
  let k = 0;
  for (; k + 1 < count; k += 2) sums = plusProduct(sums, pairAt(a, aAt + k), pairAt(b, bAt + k));
  return firstOf(sums) + secondOf(sums) + (k < count ? a[aAt + k] * b[bAt + k] : 0);
}
