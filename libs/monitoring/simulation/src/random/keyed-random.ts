/**
 * Random numbers that are a function of a key and an index, with no state between draws. That is what
 * lets any station and span be simulated alone and still join its neighbours.
 */
export type Key = number;

const UINT32_RANGE = 2 ** 32;
/** Enough normal deviates for tails of about four sigma. */
const DEVIATE_BITS = 14;
/** Smoothstep blending of independent nodes leaves 26/35 of their variance. */
const BLEND_GAIN = Math.sqrt(35 / 26);

/** A new key from a key and a 32-bit integer, by MurmurHash3's finaliser. */
export function mix(key: Key, index: number): Key {
  let bits = key ^ Math.imul(index, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** The key of a named part of what `key` stands for. */
export function subkey(key: Key, name: string): Key {
  let result = mix(key, name.length);
  for (let at = 0; at < name.length; at++) result = mix(result, name.charCodeAt(at));
  return result;
}

/** From 0 up to but excluding 1. */
export function uniform(key: Key, index: number): number {
  return (mix(key, index) >>> 0) / UINT32_RANGE;
}

/** From -1 up to but excluding 1. */
export function signedUniform(key: Key, index: number): number {
  return 2 * uniform(key, index) - 1;
}

/** Box-Muller on evenly spaced quantiles, mirrored so that the mean is exactly zero. */
const DEVIATES = Float64Array.from({ length: 2 ** DEVIATE_BITS }, (_, index) => {
  const pair = index >> 1;
  const radius = Math.sqrt(-2 * Math.log((pair + 0.5) / 2 ** (DEVIATE_BITS - 1)));
  const goldenAngleRad = Math.PI * (3 - Math.sqrt(5));
  return (index % 2 === 0 ? radius : -radius) * Math.cos(pair * goldenAngleRad);
});

/** A standard normal deviate. */
export function normal(key: Key, index: number): number {
  return DEVIATES[mix(key, index) >>> (32 - DEVIATE_BITS)];
}

/** A smooth process of unit variance that forgets its past over one unit of `position`. */
export function smoothNoise(key: Key, position: number): number {
  const node = Math.floor(position);
  const fraction = position - node;
  const weight = fraction * fraction * (3 - 2 * fraction);
  return BLEND_GAIN * ((1 - weight) * normal(key, node) + weight * normal(key, node + 1));
}
