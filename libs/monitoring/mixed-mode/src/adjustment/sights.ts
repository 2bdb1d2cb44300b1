import { kernels, QUANTITIES } from '@groundshift/kernels';
import type { Rows } from '../sky/rows';
import type { Carrier } from '../station/carrier';

/** A rover's lines of sight. */
export interface Sights {
  rows: Rows;
  /** Each row's derivatives by the `QUANTITIES`. */
  partials: Float64Array;
  /** By elevation, and 1 in the zenith. */
  weights: Float64Array;
}

/** How much a row's phase changes when the antenna moves east, north and up. */
export function phaseChangeM(
  partials: Float64Array,
  row: number,
  shiftM: ArrayLike<number>,
): number {
  const at = row * QUANTITIES;
  return partials[at] * shiftM[0] + partials[at + 1] * shiftM[1] + partials[at + 2] * shiftM[2];
}

/** Under trees and with patch antennas alike, a phase's variance grows tenfold as it fades by this. */
const FADE_PER_DECADE_DB = 12.5;
const FADE_WEIGHTS = Float64Array.from(
  { length: 256 },
  (_, dB) => 10 ** (-dB / FADE_PER_DECADE_DB),
);

/**
 * Each row's weight: that of its elevation, or that of its signal's strength if it is lower. Low
 * satellites are weak too, so a product of the two would count their noise twice.
 */
export function rowWeights(
  sights: Sights,
  { fadeDb }: Carrier,
  variances?: Float64Array,
): Float64Array {
  return kernels.rowWeights(sights.weights, fadeDb ?? null, FADE_WEIGHTS, variances ?? null);
}
