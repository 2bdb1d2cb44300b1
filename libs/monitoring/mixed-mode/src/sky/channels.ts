import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { SECOND_BAND_OFFSET } from '@groundshift/kernels';
import { frequencyHz, type SolvedSystem } from '@groundshift/observations';
import type { Slot } from './rows';

/** A system's first-band carrier. Each has its own receiver clock. */
interface FirstBand {
  system: SolvedSystem;
  band: string;
}

/** L1, E1, B1I, B1C, QZSS L1 and GLONASS L1. Residual products store indexes into this list. */
export const CHANNELS: readonly FirstBand[] = [
  { system: 'G', band: '1' },
  { system: 'E', band: '1' },
  { system: 'C', band: '2' },
  { system: 'C', band: '1' },
  { system: 'J', band: '1' },
  { system: 'R', band: '1' },
];

/** Of a slot's own band or another of its system; NaN where the system has no such band. */
export function wavelengthM(
  { channel, frequencyNumber }: Slot,
  band: string = CHANNELS[channel].band,
): number {
  return (
    SPEED_OF_LIGHT_M_PER_S / (frequencyHz(CHANNELS[channel].system, band, frequencyNumber) ?? NaN)
  );
}

/** Where two bands stand side by side, the second's channels follow all the first's. */
export function secondBandOf(channel: number): number {
  return channel + SECOND_BAND_OFFSET;
}

/** Such rows add precision, but look along no new line of sight. */
export function isSecondBand(channel: number): boolean {
  return channel >= SECOND_BAND_OFFSET;
}
