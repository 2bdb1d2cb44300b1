import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import type { GnssSystem, SignalCode } from '@groundshift/observations';

/** RTCM counts ranges in milliseconds of light. */
export const MILLISECOND_M = SPEED_OF_LIGHT_M_PER_S / 1000;
export const SATELLITE_MASK_BITS = 64;
export const SIGNAL_MASK_BITS = 32;
export const MOST_CELLS = 64;
/** Between the multiple message bit and the masks: issue of data, clock steering and smoothing. */
export const STATUS_BITS = 18;
export const NO_WHOLE_MILLISECONDS = 255;
export const ROUGH_RANGE_BITS = 10;
export const ROUGH_RATE_BITS = 14;
export const FINE_RATE_BITS = 15;
export const FINE_RATE_M_PER_S = 0.0001;

/** The fields of a cell, which MSM6 and MSM7 give in finer steps than MSM4 and MSM5. */
export interface MsmResolution {
  codeBits: number;
  codeUnitM: number;
  phaseBits: number;
  phaseUnitM: number;
  lockBits: number;
  /** The least lock time that each indicator stands for, ascending. */
  lockTimesS: number[];
  strengthBits: number;
  strengthUnitDbHz: number;
}

/** DF402 doubles with each step. */
const STANDARD: MsmResolution = {
  codeBits: 15,
  codeUnitM: 2 ** -24 * MILLISECOND_M,
  phaseBits: 22,
  phaseUnitM: 2 ** -29 * MILLISECOND_M,
  lockBits: 4,
  lockTimesS: Array.from({ length: 16 }, (_, index) => (index === 0 ? 0 : 0.016 * 2 ** index)),
  strengthBits: 6,
  strengthUnitDbHz: 1,
};

/** DF407 counts milliseconds to 63, and then doubles its step every 32 values. */
const EXTENDED: MsmResolution = {
  codeBits: 20,
  codeUnitM: 2 ** -29 * MILLISECOND_M,
  phaseBits: 24,
  phaseUnitM: 2 ** -31 * MILLISECOND_M,
  lockBits: 10,
  lockTimesS: Array.from({ length: 705 }, (_, index) => {
    const doublings = Math.max(0, (index >> 5) - 1);
    return ((index - 32 * doublings) * 2 ** doublings) / 1000;
  }),
  strengthBits: 10,
  strengthUnitDbHz: 1 / 16,
};

export function resolutionOf(level: number): MsmResolution {
  return level >= 6 ? EXTENDED : STANDARD;
}

export function hasRates(level: number): boolean {
  return level === 5 || level === 7;
}

type SignalsById = Record<number, SignalCode | undefined>;

/** The signal of each place in the signal mask, counted from 1. */
// prettier-ignore
export const MSM_SIGNALS: Record<GnssSystem, SignalsById> = {
  G: { 2: '1C', 3: '1P', 4: '1W', 8: '2C', 9: '2P', 10: '2W', 15: '2S', 16: '2L', 17: '2X',
       22: '5I', 23: '5Q', 24: '5X', 30: '1S', 31: '1L', 32: '1X' },
  R: { 2: '1C', 3: '1P', 8: '2C', 9: '2P' },
  E: { 2: '1C', 3: '1A', 4: '1B', 5: '1X', 6: '1Z', 8: '6C', 9: '6A', 10: '6B', 11: '6X', 12: '6Z',
       14: '7I', 15: '7Q', 16: '7X', 18: '8I', 19: '8Q', 20: '8X', 22: '5I', 23: '5Q', 24: '5X' },
  S: { 2: '1C', 22: '5I', 23: '5Q', 24: '5X' },
  J: { 2: '1C', 9: '6S', 10: '6L', 11: '6X', 15: '2S', 16: '2L', 17: '2X', 22: '5I', 23: '5Q',
       24: '5X', 30: '1S', 31: '1L', 32: '1X' },
  C: { 2: '2I', 3: '2Q', 4: '2X', 8: '6I', 9: '6Q', 10: '6X', 14: '7I', 15: '7Q', 16: '7X',
       22: '5D', 23: '5P', 24: '5X', 25: '7D', 30: '1D', 31: '1P', 32: '1X' },
  I: { 22: '5A' },
};
