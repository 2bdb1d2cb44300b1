import { type GpsTime, SPEED_OF_LIGHT_M_PER_S, type TimeSpan } from '@groundshift/geodesy';
import type { PreciseOrbit } from './orbit-data';
import { propagate } from './propagation';
import type { SatelliteState, Trajectory } from './satellite-state';

/** Ten samples at 15 minutes interpolate an orbit to millimetres. */
export const INTERPOLATION_SAMPLES = 10;
/** Samples further apart than this belong to separate stretches. It bridges one missing sample. */
const LONGEST_SAMPLE_GAP_S = 1800;
/** A daily file ends one interval before midnight. */
export const LONGEST_EXTRAPOLATION_S = 900;
/** More would amplify the samples' rounding, and fewer would miss the Moon's changing pull. */
const EXTRAPOLATION_SAMPLES = 7;

interface Sample {
  time: GpsTime;
  state: SatelliteState;
}

/** Samples of one satellite with no gap or manoeuvre between them. */
export type Stretch = Sample[];

export interface SampledOrbit {
  stretches: Stretch[];
  /** From the last sample before each to the first after it. No orbit holds in between. */
  manoeuvres: TimeSpan[];
}

/** Joins one satellite's samples from several files; at each moment the best-ranked file wins. */
export function joinSamples(orbits: PreciseOrbit[]): SampledOrbit {
  const ranked = orbits.toSorted(
    (a, b) =>
      b.rank - a.rank ||
      a.source.localeCompare(b.source) ||
      b.time[0] - a.time[0] ||
      a.positionM[0] - b.positionM[0],
  );
  const samples = ranked.flatMap(({ time, positionM, clockS }, place) =>
    Array.from(time, (moment, index) => {
      const [x, y, z] = positionM.subarray(3 * index, 3 * index + 3);
      return { time: moment, state: { x, y, z, clockS: clockS[index] } };
    }).filter((sample) => !ranked.slice(0, place).some((better) => covers(better, sample.time))),
  );
  samples.sort((a, b) => a.time - b.time);
  const manoeuvres = orbits
    .flatMap((orbit) => orbit.manoeuvres ?? [])
    .map((flagged) => spanOfManoeuvre(samples, flagged));
  const stretches: Stretch[] = [];
  let previous = -Infinity;
  for (const sample of samples) {
    const isBroken = manoeuvres.some(({ start, end }) => start < sample.time && end > previous);
    if (isBroken || sample.time - previous > LONGEST_SAMPLE_GAP_S) stretches.push([]);
    stretches[stretches.length - 1].push(sample);
    previous = sample.time;
  }
  return {
    stretches: stretches.filter((stretch) => stretch.length >= INTERPOLATION_SAMPLES),
    manoeuvres,
  };
}

/** A flag says that the manoeuvre fell somewhere between the epoch before and its own. */
function spanOfManoeuvre(samples: Sample[], flagged: GpsTime): TimeSpan {
  const before = samples.findLast(({ time }) => time < flagged)?.time ?? -Infinity;
  const after = samples.find(({ time }) => time >= flagged)?.time ?? Infinity;
  return {
    start: Math.max(before, flagged - LONGEST_SAMPLE_GAP_S),
    end: Math.min(after, flagged + LONGEST_SAMPLE_GAP_S),
  };
}

function covers({ time }: PreciseOrbit, moment: GpsTime): boolean {
  const next = time.findIndex((sample) => sample >= moment);
  return time[next] === moment || (next > 0 && time[next] - time[next - 1] <= LONGEST_SAMPLE_GAP_S);
}

/** The Lagrange polynomial through the samples around the one at `index`. */
export function interpolatedTrajectory(stretch: Stretch, index: number): Trajectory {
  const centred = index - INTERPOLATION_SAMPLES / 2 + 1;
  const first = Math.max(0, Math.min(centred, stretch.length - INTERPOLATION_SAMPLES));
  return polynomial(stretch.slice(first, first + INTERPOLATION_SAMPLES), clockLine(stretch, index));
}

/**
 * The orbit beyond the first or the last sample, which is at `index`. A polynomial alone would stray
 * by metres, and in an eccentric orbit by a hundred. So the satellite flies on under the Earth's
 * attraction, and the polynomial carries only what the last samples differ from that flight.
 */
export function extrapolatedTrajectory(stretch: Stretch, index: number): Trajectory {
  const nodes =
    index === 0 ? stretch.slice(0, EXTRAPOLATION_SAMPLES) : stretch.slice(-EXTRAPOLATION_SAMPLES);
  const start = nodes[EXTRAPOLATION_SAMPLES >> 1];
  const around = interpolatedTrajectory(stretch, stretch.indexOf(start));
  const [behind, ahead] = [around(start.time, -0.5), around(start.time, 0.5)];
  const { x, y, z } = start.state;
  const flight = propagate([x, y, z, ahead.x - behind.x, ahead.y - behind.y, ahead.z - behind.z]);
  const withFlight = (state: SatelliteState, ageS: number, sign: number): SatelliteState => {
    const [xM, yM, zM] = flight(ageS);
    return { ...state, x: state.x + sign * xM, y: state.y + sign * yM, z: state.z + sign * zM };
  };
  const difference = polynomial(
    nodes.map(({ time, state }) => ({ time, state: withFlight(state, time - start.time, -1) })),
    clockLine(stretch, index),
  );
  return (time, offsetS) => withFlight(difference(time, offsetS), time - start.time + offsetS, 1);
}

function polynomial(nodes: Sample[], clock: (time: GpsTime) => number): Trajectory {
  const scales = nodes.map((node) =>
    nodes.reduce((scale, other) => (other === node ? scale : scale / (node.time - other.time)), 1),
  );
  return (time, offsetS) => {
    const state = { x: 0, y: 0, z: 0, clockS: clock(time + offsetS) };
    for (let node = 0; node < nodes.length; node++) {
      let weight = scales[node];
      for (let other = 0; other < nodes.length; other++) {
        if (other !== node) weight *= time - nodes[other].time + offsetS;
      }
      state.x += weight * nodes[node].state.x;
      state.y += weight * nodes[node].state.y;
      state.z += weight * nodes[node].state.z;
    }
    return state;
  };
}

/**
 * The line through the nearest two clock values. A satellite's clock cancels between stations and
 * only helps to time the receivers, by a median over satellites; so zero serves where there is none.
 */
function clockLine(stretch: Stretch, index: number): (time: GpsTime) => number {
  const middle = stretch[index].time + 1;
  const [near, next] = stretch
    .map(({ time }, place) => ({ time, clockS: relativisticClockS(stretch, place) }))
    .filter(({ clockS }) => !Number.isNaN(clockS))
    .sort((a, b) => Math.abs(a.time - middle) - Math.abs(b.time - middle));
  if (!next) return () => 0;
  const drift = (next.clockS - near.clockS) / (next.time - near.time);
  return (time) => near.clockS + drift * (time - near.time);
}

/** SP3 clocks leave out the periodic relativistic term, −2 r·v/c², which is −d(r²)/dt / c². */
function relativisticClockS(stretch: Stretch, index: number): number {
  const before = stretch[Math.max(0, index - 1)];
  const after = stretch[Math.min(stretch.length - 1, index + 1)];
  const squared = ({ state: { x, y, z } }: Sample): number => x * x + y * y + z * z;
  const rate = (squared(after) - squared(before)) / (after.time - before.time);
  return stretch[index].state.clockS - rate / SPEED_OF_LIGHT_M_PER_S ** 2;
}
