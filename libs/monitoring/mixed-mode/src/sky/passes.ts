import { type Ecef, type GpsTime, localFrame, RADIANS_PER_DEGREE } from '@groundshift/geodesy';
import type { Observations, SolvedSystem } from '@groundshift/observations';
import { frequencyNumbers, type OrbitData, type OrbitSource } from '@groundshift/orbits';
import { CHANNELS } from './channels';
import type { Pass, SkyLayout, Slot } from './rows';
import { CELL_S, cellMiddle } from './sky';

/** No navigation satellite climbs faster than this, in sines of elevation. */
const STEEPEST_RISE_PER_CELL = 0.06;

/** The satellites and channels on which any of the stations has phase. */
export function trackedSlots(
  stations: Observations[],
  systems: SolvedSystem[],
  orbits: OrbitData,
): Slot[] {
  const tracks = stations.flatMap((station) => station.tracks);
  return CHANNELS.flatMap(({ system, band }, channel) => {
    if (!systems.includes(system)) return [];
    const satellites = tracks
      .filter(({ satellite, signal }) => satellite[0] === system && signal[0] === band)
      .filter(({ phaseCycles }) => phaseCycles.some(Number.isFinite))
      .map(({ satellite }) => satellite);
    const slots = [...new Set(satellites)].sort().map((satellite) => ({ satellite, channel }));
    if (system !== 'R') return slots;
    const numbers = frequencyNumbers(stations, orbits);
    return slots.flatMap((slot) =>
      numbers.has(slot.satellite) ? { ...slot, frequencyNumber: numbers.get(slot.satellite) } : [],
    );
  });
}

/** The mask is applied at the network's centre, a cell at a time, so all stations share their rows. */
export function layOutSky(
  place: { centre: Ecef; elevationMaskDeg: number },
  epochs: GpsTime[],
  slots: Slot[],
  orbits: OrbitSource,
): SkyLayout {
  const { centre } = place;
  const { up } = localFrame(centre);
  const lowest = Math.sin(place.elevationMaskDeg * RADIANS_PER_DEGREE);
  const last = cellMiddle(epochs.at(-1) ?? NaN);
  const passesOf = (slot: Slot): Pass[] => {
    const passes: Pass[] = [];
    for (let middle = cellMiddle(epochs[0]); middle <= last; middle += CELL_S) {
      const state = orbits.trajectory(slot.satellite, middle)?.(middle, 0);
      if (!state) continue;
      const [x, y, z] = [state.x - centre[0], state.y - centre[1], state.z - centre[2]];
      const shortfall = lowest - (x * up[0] + y * up[1] + z * up[2]) / Math.hypot(x, y, z);
      const [start, end] = [middle - CELL_S / 2, middle + CELL_S / 2];
      const previous = passes.at(-1);
      if (shortfall > 0) middle += CELL_S * Math.floor(shortfall / STEEPEST_RISE_PER_CELL);
      else if (previous?.end === start) previous.end = end;
      else if (shortfall <= 0) passes.push({ ...slot, start, end });
    }
    return passes;
  };
  return { centre, epochs, passes: slots.flatMap(passesOf) };
}
