import {
  measureFrequencyNumber,
  type Observations,
  type SatelliteId,
  systemOf,
} from '@groundshift/observations';
import { greatest, group } from 'd3-array';
import type { GlonassEphemeris, OrbitData } from './orbit-data';
import { propagate } from './propagation';
import type { Trajectory } from './satellite-state';

/** The orbits are circles of 25,510 km. */
const RADIUS_RANGE_M = [25e6, 26e6];

export function isGlonassOrbit({ xM, yM, zM }: GlonassEphemeris): boolean {
  const radiusM = Math.hypot(xM, yM, zM);
  return radiusM > RADIUS_RANGE_M[0] && radiusM < RADIUS_RANGE_M[1];
}

/** PZ-90 is taken as ITRF: they differ by centimetres since 2014, and by 0.4 m from 2007. */
export function glonassTrajectory(ephemeris: GlonassEphemeris): Trajectory {
  const { xM, yM, zM, xMPerS, yMPerS, zMPerS, xMPerS2, yMPerS2, zMPerS2 } = ephemeris;
  const flight = propagate([xM, yM, zM, xMPerS, yMPerS, zMPerS], [xMPerS2, yMPerS2, zMPerS2]);
  return (time, offsetS) => {
    const ageS = time - ephemeris.orbitTime + offsetS;
    const [x, y, z] = flight(ageS);
    return { x, y, z, clockS: ephemeris.clockBiasS + ephemeris.clockDriftSPerS * ageS };
  };
}

/** Of several, the least. */
function commonest(numbers: number[]): number | undefined {
  const votes = [...group(numbers, (number) => number)].sort(([a], [b]) => a - b);
  return greatest(votes, ([, { length }]) => length)?.[0];
}

/**
 * The frequency number of each GLONASS satellite that the stations tracked. What the
 * measurements show goes first, since a header's table may be years old; then the ephemerides,
 * which should be those of that time; then what the files state. A satellite for which none of them tells is left out.
 */
export function frequencyNumbers(
  stations: Observations[],
  { ephemerides }: Pick<OrbitData, 'ephemerides'>,
): Map<SatelliteId, number> {
  const tracks = stations
    .flatMap((station) => station.tracks)
    .filter(({ satellite }) => systemOf(satellite) === 'R');
  const broadcast = group(
    ephemerides.filter((one) => one.message === 'FDMA').filter(isGlonassOrbit),
    ({ satellite }) => satellite,
  );
  const numbers = new Map<SatelliteId, number>();
  for (const [satellite, own] of group(tracks, (track) => track.satellite)) {
    const number =
      measureFrequencyNumber(own) ??
      commonest(broadcast.get(satellite)?.map((one) => one.frequencyNumber) ?? []) ??
      commonest(own.flatMap((track) => track.frequencyNumber ?? []));
    if (number !== undefined) numbers.set(satellite, number);
  }
  return numbers;
}
