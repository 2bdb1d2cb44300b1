import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { greatest } from 'd3-array';
import type { Track } from '../observations';
import { frequencyHz, isFirstBand, systemOf } from '../signals';

/** A track whose phase can be turned into metres. */
export interface Carrier {
  track: Track;
  wavelengthM: number;
}

/** The phases that a track's code is compared with. */
export interface CarrierPair {
  /** The track's own or, for a code without phase such as P1, another of its band. */
  own?: Carrier;
  /** Of a band far enough away to tell the ionosphere. */
  partner?: Carrier;
}

function hasPhase({ phaseCycles }: Track): boolean {
  for (let row = 0; row < phaseCycles.length; row++)
    if (!Number.isNaN(phaseCycles[row])) return true;
  return false;
}

/** The carriers among the tracks of one satellite. */
export function carriersOf(tracks: Track[]): Carrier[] {
  return tracks.flatMap((track) => {
    const hertz = frequencyHz(systemOf(track.satellite), track.signal, track.frequencyNumber);
    return hertz && hasPhase(track) ? { track, wavelengthM: SPEED_OF_LIGHT_M_PER_S / hertz } : [];
  });
}

function fullest(carriers: Carrier[]): Carrier | undefined {
  return greatest(carriers, ({ track }) => track.epoch.length);
}

export function pairFor({ satellite, signal }: Track, carriers: Carrier[]): CarrierPair {
  const system = systemOf(satellite);
  const sameBand = carriers.filter(({ track }) => track.signal[0] === signal[0]);
  const farBands = carriers.filter(
    ({ track }) => isFirstBand(system, track.signal) !== isFirstBand(system, signal),
  );
  return {
    own: sameBand.find(({ track }) => track.signal === signal) ?? fullest(sameBand),
    partner: fullest(farBands),
  };
}
