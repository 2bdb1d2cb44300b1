import { deflateSync, inflateSync } from 'node:zlib';
import { decode, encode } from '@msgpack/msgpack';
import type { Ephemeris, OrbitData, PreciseOrbit } from './orbit-data';

/** Version 2 adds GLONASS, the modern messages and manoeuvres. One decoder reads both. */
const FORMAT_VERSION = 2;

type StoredSamples = Omit<PreciseOrbit, 'time' | 'positionM' | 'clockS'> &
  Record<'time' | 'positionM' | 'clockS', number[]>;

interface StoredOrbits {
  /** A column for each field of any ephemeris, with null for those that lack it. */
  ephemerides: Record<string, unknown[]>;
  precise: StoredSamples[];
}

/** A version byte, then deflated MessagePack. */
export function encodeOrbitData({ ephemerides, precise }: OrbitData): Uint8Array {
  const fields = [...new Set(ephemerides.flatMap(Object.keys))].sort() as (keyof Ephemeris)[];
  const stored: StoredOrbits = {
    ephemerides: Object.fromEntries(
      fields.map((field) => [field, ephemerides.map((ephemeris) => ephemeris[field] ?? null)]),
    ),
    precise: precise.map((orbit) => ({
      ...orbit,
      time: [...orbit.time],
      positionM: [...orbit.positionM],
      clockS: [...orbit.clockS],
    })),
  };
  return Buffer.concat([Uint8Array.of(FORMAT_VERSION), deflateSync(encode(stored), { level: 1 })]);
}

export function decodeOrbitData(bytes: Uint8Array): OrbitData {
  if (!(bytes[0] >= 1 && bytes[0] <= FORMAT_VERSION)) {
    throw new Error(`Stored orbits have format ${bytes[0]}, which needs a newer Groundshift`);
  }
  const stored = decode(inflateSync(bytes.subarray(1))) as StoredOrbits;
  const columns = Object.entries(stored.ephemerides);
  return {
    ephemerides: (stored.ephemerides.satellite ?? []).map(
      (_, row) =>
        Object.fromEntries(
          columns
            .filter(([, values]) => values[row] !== null)
            .map(([field, values]) => [field, values[row]]),
        ) as unknown as Ephemeris,
    ),
    precise: stored.precise.map((orbit) => ({
      ...orbit,
      time: Float64Array.from(orbit.time),
      positionM: Float64Array.from(orbit.positionM),
      clockS: Float64Array.from(orbit.clockS),
    })),
  };
}
