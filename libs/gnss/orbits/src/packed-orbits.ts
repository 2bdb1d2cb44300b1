import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { decodeOrbitData, encodeOrbitData } from './orbit-codec';
import type { OrbitData } from './orbit-data';
import { mergeOrbitData, orbitDataDays, sliceOrbitData } from './orbit-spans';

export interface OrbitDay {
  day: GpsTime;
  /** The whole hours of the day that these orbits can serve. */
  served: TimeSpan;
  bytes: Uint8Array;
}

function serves(orbits: OrbitData, hour: GpsTime): boolean {
  const { ephemerides, precise } = sliceOrbitData(orbits, { start: hour, end: hour + HOUR_S });
  return ephemerides.length + precise.length > 0;
}

export function packOrbitDays(orbits: OrbitData): OrbitDay[] {
  return orbitDataDays(orbits).map((day) => {
    const ofDay = sliceOrbitData(orbits, { start: day, end: day + DAY_S });
    const served = { start: day, end: day + DAY_S };
    while (served.end - served.start > HOUR_S && !serves(ofDay, served.start))
      served.start += HOUR_S;
    while (served.end - served.start > HOUR_S && !serves(ofDay, served.end - HOUR_S))
      served.end -= HOUR_S;
    return { day, served, bytes: encodeOrbitData(ofDay) };
  });
}

export function unpackOrbits(encoded: Uint8Array[], span: TimeSpan): OrbitData {
  return sliceOrbitData(mergeOrbitData(encoded.map(decodeOrbitData)), span);
}
