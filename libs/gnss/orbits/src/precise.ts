import { type GpsTime, SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import type { PreciseOrbit } from './orbit-data';
import type { SatelliteState, Trajectory } from './satellite-state';

/** Ten samples at 15 minutes interpolate an orbit to millimetres. */
export const INTERPOLATION_SAMPLES = 10;
/** Samples further apart than this belong to separate stretches. It bridges one missing sample. */
const LONGEST_SAMPLE_GAP_S = 1800;
/** A daily file ends one interval before midnight. That far, extrapolation stays at metre level. */
export const LONGEST_EXTRAPOLATION_S = 900;

interface Sample {
  time: GpsTime;
  state: SatelliteState;
}

/** Gap-free samples of one satellite. */
export type Stretch = Sample[];

/** Joins one satellite's samples from several files; at each moment the best-ranked file wins. */
export function joinStretches(orbits: PreciseOrbit[]): Stretch[] {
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
  const stretches: Stretch[] = [];
  let previous = -Infinity;
  for (const sample of samples.sort((a, b) => a.time - b.time)) {
    if (sample.time - previous > LONGEST_SAMPLE_GAP_S) stretches.push([]);
    stretches[stretches.length - 1].push(sample);
    previous = sample.time;
  }
  return stretches.filter((stretch) => stretch.length >= INTERPOLATION_SAMPLES);
}

function covers({ time }: PreciseOrbit, moment: GpsTime): boolean {
  const next = time.findIndex((sample) => sample >= moment);
  return time[next] === moment || (next > 0 && time[next] - time[next - 1] <= LONGEST_SAMPLE_GAP_S);
}

/** The Lagrange polynomial through the samples around the one at `index`. */
export function interpolatedTrajectory(stretch: Stretch, index: number): Trajectory {
  const centred = index - INTERPOLATION_SAMPLES / 2 + 1;
  const first = Math.max(0, Math.min(centred, stretch.length - INTERPOLATION_SAMPLES));
  const nodes = stretch.slice(first, first + INTERPOLATION_SAMPLES);
  const scales = nodes.map((node) =>
    nodes.reduce((scale, other) => (other === node ? scale : scale / (node.time - other.time)), 1),
  );
  const clock = clockLine(stretch, index);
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
