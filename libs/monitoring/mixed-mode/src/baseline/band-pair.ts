import { greatest } from 'd3-array';
import { kernels } from '@groundshift/kernels';
import { CHANNELS, wavelengthM } from '../sky/channels';
import { channelOfRow, type Rows } from '../sky/rows';
import {
  type Carrier,
  type Carriers,
  copyRows,
  singleDifference,
  subtractRows,
  withValues,
} from '../station/carrier';

/** The wavelengths of one satellite's two bands. */
export interface Wavelengths {
  firstM: number;
  secondM: number;
}

/** Single differences in the first band, and in the second band that each channel has most of. */
export interface BandPair {
  first: Carrier;
  second: Carrier;
  /** By slot. */
  wavelengths: Wavelengths[];
}

/** Of bands that are about as complete, the earlier is taken: band 6 is too near the first. */
const SECOND_BANDS = ['2', '5', '7', '8', '6'];
const WORTH_OF_EACH_LATER_BAND = 0.98;

function sharedRows(rows: Rows, first: Carrier, a: Carrier, b: Carrier): Int32Array {
  const counts = new Int32Array(CHANNELS.length);
  for (let row = 0; row < rows.rowCount; row++) {
    if (Number.isNaN(first.phaseM[row] + a.phaseM[row] + b.phaseM[row])) continue;
    counts[channelOfRow(rows, row)]++;
  }
  return counts;
}

/** Undefined when the stations share no second band. */
export function pairBands(rows: Rows, rover: Carriers, base: Carriers): BandPair | undefined {
  const shared = SECOND_BANDS.filter((band) => band in rover.others && band in base.others);
  if (shared.length === 0) return undefined;
  const first = singleDifference(rover.first, base.first);
  const offers = shared.map((band, place) => ({
    band,
    carriers: [rover.others[band], base.others[band]],
    counts: sharedRows(rows, first, rover.others[band], base.others[band]),
    worth: WORTH_OF_EACH_LATER_BAND ** place,
  }));
  if (offers.every(({ counts }) => counts.every((count) => count === 0))) return undefined;
  const chosen = CHANNELS.map(
    (_, channel) => greatest(offers, ({ counts, worth }) => counts[channel] * worth) ?? offers[0],
  );
  // The first channel's choice serves all rows, but for those of a channel that chose another band.
  const used = new Set(rows.slots.map(({ channel }) => chosen[channel]));
  const [second, ...others] = [...used].map(({ carriers }) =>
    singleDifference(carriers[0], carriers[1]),
  );
  [...used]
    .slice(1)
    .forEach((offer, at) =>
      copyRows(others[at], second, (row) => chosen[channelOfRow(rows, row)] === offer),
    );
  const wavelengths = rows.slots.map((slot) => ({
    firstM: wavelengthM(slot),
    secondM: wavelengthM(slot, chosen[slot.channel].band),
  }));
  return { first, second, wavelengths };
}

/** `(1 + k) · first − k · second` for each row, which keeps the geometry whatever k is. */
export function combine(
  rows: Rows,
  [firstM, secondM]: [Float64Array, Float64Array],
  factorsBySlot: number[],
): Float64Array {
  return kernels.combineBands(rows.slotOfRow, firstM, secondM, factorsBySlot);
}

/** `combine`'s k that cancels the ionosphere. */
export function ionosphereFreeFactor({ firstM, secondM }: Wavelengths): number {
  return firstM ** 2 / (secondM ** 2 - firstM ** 2);
}

/** Takes the first band's ionosphere, and its counterpart in the second, off the phases. */
export function correctIonosphere(
  rows: Rows,
  bands: BandPair,
  ionosphereM: Float64Array,
): BandPair {
  const { first, second, wavelengths } = bands;
  const scales = wavelengths.map(({ firstM, secondM }) => (secondM / firstM) ** 2);
  const inSecondM = ionosphereM.map((valueM, row) => valueM * scales[rows.slotOfRow[row]]);
  return {
    first: withValues(first, subtractRows(first.phaseM, ionosphereM), first.codeM),
    second: withValues(second, subtractRows(second.phaseM, inSecondM), second.codeM),
    wavelengths,
  };
}
