import type { GnssSystem } from '@groundshift/observations';
import { MalformedMessage } from '../bits/bit-reader';
import type { Frame } from '../frame';

export const RXM_RAW = 0x0210;
export const RXM_SFRB = 0x0211;
export const RXM_SFRBX = 0x0213;
export const RXM_RAWX = 0x0215;

const NAMES: Record<number, string | undefined> = {
  [RXM_RAW]: 'RXM-RAW',
  [RXM_SFRB]: 'RXM-SFRB',
  [RXM_SFRBX]: 'RXM-SFRBX',
  [RXM_RAWX]: 'RXM-RAWX',
};
const CLASSES: Record<number, string | undefined> = {
  0x01: 'NAV',
  0x02: 'other RXM',
  0x0a: 'MON',
  0x0d: 'TIM',
};

/** By `gnssId`. */
export const UBX_SYSTEMS: Record<number, GnssSystem | undefined> = {
  0: 'G',
  1: 'S',
  2: 'E',
  3: 'C',
  5: 'J',
  6: 'R',
  7: 'I',
};

/** Messages that we do not read are named by their class alone. */
export function ubxName(type: number): string {
  return NAMES[type] ?? CLASSES[type >> 8] ?? 'other';
}

/** The payload, which must have at least the given length. */
export function viewOf({ payload }: Frame, leastBytes: number): DataView {
  if (payload.length < leastBytes) throw new MalformedMessage('it is too short');
  return new DataView(payload.buffer, payload.byteOffset, payload.length);
}
