import {
  type Ecef,
  type Enu,
  type GpsTime,
  localFrame,
  SPEED_OF_LIGHT_M_PER_S,
} from '@groundshift/geodesy';
import {
  frequencyHz,
  LOCK_LOST,
  type Observations,
  systemOf,
  type Track,
} from '@groundshift/observations';
import { type OrbitData, OrbitSource } from '@groundshift/orbits';
import type { StationData } from '@groundshift/stations';

/** Changes real observations as a movement or a receiver's habits would. The noise stays real. */

const timeOf = ({ origin, epochS }: Observations, epoch: number) =>
  Math.round(origin + epochS[epoch]);

function changeTracks(
  station: StationData,
  change: (track: Track, times: GpsTime[]) => void,
): StationData {
  const { observations } = station;
  const tracks = observations.tracks.map((track) => {
    const { codeM, phaseCycles, lossOfLock } = track;
    const copy = {
      ...track,
      codeM: codeM.slice(),
      phaseCycles: phaseCycles.slice(),
      lossOfLock: lossOfLock.slice(),
    };
    change(
      copy,
      Array.from(track.epoch, (epoch) => timeOf(observations, epoch)),
    );
    return copy;
  });
  return { ...station, observations: { ...observations, tracks } };
}

/** GPS's first band alone, as a cheap receiver gives it. */
export function gpsL1(station: StationData): StationData {
  const tracks = station.observations.tracks.filter(
    ({ satellite, signal }) => satellite[0] === 'G' && signal === '1C',
  );
  return { ...station, observations: { ...station.observations, tracks } };
}

/** Returns what moves a station's antenna by `byM(time)`. Only systems with fixed frequencies are kept. */
export function mover(given: StationData, place: Ecef, orbitData: OrbitData) {
  const orbits = new OrbitSource(orbitData);
  const { east, north, up } = localFrame(place);
  const tracks = given.observations.tracks.filter(({ satellite, signal }) =>
    frequencyHz(systemOf(satellite), signal),
  );
  const station = { ...given, observations: { ...given.observations, tracks } };
  const sights = new Map<string, number[]>();
  const sight = (satellite: string, time: GpsTime) => {
    const key = satellite + time;
    if (!sights.has(key)) {
      const state = orbits.trajectory(satellite, time)?.(time, -0.075) ?? {
        x: NaN,
        y: NaN,
        z: NaN,
      };
      const to = [state.x - place[0], state.y - place[1], state.z - place[2]];
      const along = (axis: Ecef) =>
        (axis[0] * to[0] + axis[1] * to[1] + axis[2] * to[2]) / Math.hypot(...to) || 0;
      sights.set(key, [east, north, up].map(along));
    }
    return sights.get(key)!;
  };
  return (byM: (time: GpsTime) => Enu) =>
    changeTracks(station, (track, times) => {
      const cycleM = SPEED_OF_LIGHT_M_PER_S / frequencyHz(systemOf(track.satellite), track.signal)!;
      times.forEach((time, at) => {
        const shiftM = byM(time);
        if (shiftM.every((one) => one === 0)) return;
        const nearerM = sight(track.satellite, time).reduce(
          (sum, one, axis) => sum + one * shiftM[axis],
          0,
        );
        track.codeM[at] -= nearerM;
        track.phaseCycles[at] -= nearerM / cycleM;
      });
    });
}

export const stepAt =
  (start: GpsTime, sizeM: Enu) =>
  (time: GpsTime): Enu =>
    time >= start ? sizeM : [0, 0, 0];

/** From a time on, the chosen satellites count their cycles anew, and say so if `isFlagged`. */
export function loseLock(
  station: StationData,
  start: GpsTime,
  random: () => number,
  { isFlagged = true, share = 1 } = {},
): StationData {
  return changeTracks(station, (track, times) => {
    const first = times.findIndex((time) => time >= start);
    if (first < 0 || random() >= share) return;
    const cycles = 1 + Math.floor(40 * random());
    for (let at = first; at < times.length; at++) track.phaseCycles[at] += cycles;
    if (isFlagged) track.lossOfLock[first] |= LOCK_LOST;
  });
}

/** Keeps only the measurements of the times at which the receiver is awake. */
export function awake(station: StationData, isAwake: (time: GpsTime) => boolean): StationData {
  return changeTracks(station, (track, times) =>
    times.forEach((time, at) => isAwake(time) || (track.codeM[at] = track.phaseCycles[at] = NaN)),
  );
}

/** Each satellite's phase starts at a random fraction of a cycle, so that no integers exist. */
export function withoutIntegers(station: StationData, random: () => number): StationData {
  return changeTracks(station, (track) => {
    const fraction = random();
    track.phaseCycles.forEach((cycles, at) => (track.phaseCycles[at] = cycles + fraction));
  });
}

export function uniform(seed: number) {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}
