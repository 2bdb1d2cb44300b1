import type { Rows } from '../sky/rows';
import type { Carrier } from '../station/carrier';
import type { Geometry } from '../station/geometry';
import { elevationWeight } from '../station/range-model';

/**
 * At any one epoch, a phase depends on four quantities of the rover: east, north, up and its zenith
 * delay. Each block of parameters says how it makes those quantities change with time.
 */
export const QUANTITIES = 4;
export const ZENITH = 3;

/** A rover's lines of sight. */
export interface Sights {
  rows: Rows;
  /** Each row's derivatives by the `QUANTITIES`. */
  partials: Float64Array;
  /** By elevation, and 1 in the zenith. */
  weights: Float64Array;
}

export function sightsOf(
  rows: Rows,
  { east, north, up, wetMapping, zenithLapse }: Geometry,
): Sights {
  const partials = new Float64Array(rows.rowCount * QUANTITIES);
  const weights = new Float64Array(rows.rowCount);
  for (let row = 0; row < rows.rowCount; row++) {
    if (up[row] === 0) continue;
    const at = row * QUANTITIES;
    partials[at] = -east[row];
    partials[at + 1] = -north[row];
    partials[at + 2] = zenithLapse * wetMapping[row] - up[row];
    partials[at + ZENITH] = wetMapping[row];
    weights[row] = elevationWeight(up[row]);
  }
  return { rows, partials, weights };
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
  const weights = sights.weights.slice();
  for (let row = 0; row < weights.length; row++) {
    if (fadeDb) weights[row] = Math.min(weights[row], FADE_WEIGHTS[fadeDb[row]]);
    if (variances) weights[row] = variances[row] > 0 ? weights[row] / variances[row] : 0;
  }
  return weights;
}
