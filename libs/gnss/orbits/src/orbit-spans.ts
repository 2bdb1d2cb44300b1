import { DAY_S, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { EPHEMERIS_REACH_S } from './ephemeris-choice';
import type { OrbitData, PreciseOrbit } from './orbit-data';
import { INTERPOLATION_SAMPLES, LONGEST_EXTRAPOLATION_S } from './precise';

const PRECISE_REACH_S = INTERPOLATION_SAMPLES * LONGEST_EXTRAPOLATION_S;

export function mergeOrbitData(parts: OrbitData[]): OrbitData {
  return {
    ephemerides: parts.flatMap((part) => part.ephemerides),
    precise: parts.flatMap((part) => part.precise),
  };
}

/** Keeps what can serve a moment of the span. */
export function sliceOrbitData({ ephemerides, precise }: OrbitData, span: TimeSpan): OrbitData {
  return {
    ephemerides: ephemerides.filter(
      ({ orbitTime }) =>
        orbitTime > span.start - EPHEMERIS_REACH_S && orbitTime < span.end + EPHEMERIS_REACH_S,
    ),
    precise: precise.map((orbit) => sliceSamples(orbit, span)).filter(({ time }) => time.length),
  };
}

function sliceSamples(orbit: PreciseOrbit, span: TimeSpan): PreciseOrbit {
  const first = orbit.time.findLastIndex((time) => time < span.start - PRECISE_REACH_S) + 1;
  const end = orbit.time.findLastIndex((time) => time <= span.end + PRECISE_REACH_S) + 1;
  return {
    ...orbit,
    time: orbit.time.slice(first, end),
    positionM: orbit.positionM.slice(3 * first, 3 * end),
    clockS: orbit.clockS.slice(first, end),
  };
}

/** The starts of the GPS days for which `sliceOrbitData` keeps something, ascending. */
export function orbitDataDays({ ephemerides, precise }: OrbitData): GpsTime[] {
  const days = new Set<GpsTime>();
  const add = (time: GpsTime, reachS: number): void => {
    days.add(spanAround(time - reachS, DAY_S).start);
    days.add(spanAround(time + reachS, DAY_S).start);
  };
  for (const { orbitTime } of ephemerides) add(orbitTime, EPHEMERIS_REACH_S - 1);
  for (const orbit of precise) for (const time of orbit.time) add(time, PRECISE_REACH_S - 1);
  return [...days].sort((a, b) => a - b);
}
