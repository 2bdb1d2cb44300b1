import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { frequencyHz, type SolvedSystem } from '@groundshift/observations';

/** A system's first-band carrier. Each has its own receiver clock. */
export interface Channel {
  system: SolvedSystem;
  band: string;
}

/** L1, E1, B1I, B1C and QZSS L1. Residual products store indexes into this list. */
export const CHANNELS: readonly Channel[] = [
  { system: 'G', band: '1' },
  { system: 'E', band: '1' },
  { system: 'C', band: '2' },
  { system: 'C', band: '1' },
  { system: 'J', band: '1' },
];

/** Of a channel's own band or another of its system; NaN where the system has no such band. */
export function wavelengthM(channel: number, band: string = CHANNELS[channel].band): number {
  return SPEED_OF_LIGHT_M_PER_S / (frequencyHz(CHANNELS[channel].system, band) ?? NaN);
}
