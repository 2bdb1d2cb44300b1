import { DAY_S, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { reachS } from './ephemeris-choice';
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
      (one) => one.orbitTime > span.start - reachS(one) && one.orbitTime < span.end + reachS(one),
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
  const add = (time: GpsTime, eachWayS: number): void => {
    days.add(spanAround(time - eachWayS, DAY_S).start);
    days.add(spanAround(time + eachWayS, DAY_S).start);
  };
  for (const one of ephemerides) add(one.orbitTime, reachS(one) - 1);
  for (const orbit of precise) for (const time of orbit.time) add(time, PRECISE_REACH_S - 1);
  return [...days].sort((a, b) => a - b);
}
