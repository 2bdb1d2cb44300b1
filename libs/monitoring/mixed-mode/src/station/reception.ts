import {
  HALF_CYCLE,
  isFirstBand,
  LOCK_LOST,
  type Observations,
  systemOf,
  TAG_TOLERANCE_S,
  type Track,
  withFrequencyNumber,
} from '@groundshift/observations';
import { isBeidouGeostationary } from '@groundshift/orbits';
import { rollup, sum } from 'd3-array';
import { CHANNELS, wavelengthM } from '../sky/channels';
import type { Rows } from '../sky/rows';
import { type Carrier, type Carriers, emptyCarrier, MOST_SIGNALS } from './carrier';

/** A station's measurements as it made them, on the sky's rows. */
export interface Reception extends Carriers {
  /** Each epoch's tag minus its nominal time; NaN where the station has no such epoch. */
  tagOffsetS: Float64Array;
}

/** Every receiver tracks C/A, so preferring it keeps code biases out of the differences. */
const CIVIL_CODE_PREFERENCE = 1.2;

/** For each of the station's epochs, the sky's or -1. Of several tags, the nearest is taken. */
function matchEpochs({ epochs }: Rows, { origin, epochS }: Observations): Int32Array {
  const matches = new Int32Array(epochS.length).fill(-1);
  let index = 0;
  for (let epoch = 0; epoch < epochs.length && epochS.length > 0; epoch++) {
    const wantedS = epochs[epoch] - origin;
    while (index + 1 < epochS.length && epochS[index + 1] + epochS[index] < 2 * wantedS) index++;
    if (Math.abs(epochS[index] - wantedS) <= TAG_TOLERANCE_S) matches[index] = epoch;
  }
  return matches;
}

function phaseCount({ phaseCycles }: Track): number {
  let count = 0;
  for (let at = 0; at < phaseCycles.length; at++) if (!Number.isNaN(phaseCycles[at])) count++;
  return count;
}

/** The signals of one system and band, the most complete first. */
function rankSignals(tracks: Track[]): string[] {
  const worth = (same: Track[]): number =>
    sum(same, phaseCount) * (same[0].signal === '1C' ? CIVIL_CODE_PREFERENCE : 1);
  return [...rollup(tracks, worth, ({ signal }) => signal)]
    .sort(([a, worthA], [b, worthB]) => worthB - worthA || a.localeCompare(b))
    .map(([signal]) => signal)
    .slice(0, MOST_SIGNALS);
}

/** A signal's level in a clear sky is that which this share of its measurements stay under. */
const STRONG_SHARE = 0.95;
/** Outside this range, a receiver gives strengths in units of its own. */
const STRONG_DB_HZ = { least: 30, most: 64 };

/** The strength of one signal from a high satellite in a clear sky; NaN if it is not known. */
function strongLevelDbHz(tracks: Track[]): number {
  const counts = new Int32Array(STRONG_DB_HZ.most + 2);
  for (const { strengthDbHz = [] } of tracks) {
    for (let at = 0; at < strengthDbHz.length; at++) {
      if (strengthDbHz[at] > 0) counts[Math.min(Math.round(strengthDbHz[at]), counts.length - 1)]++;
    }
  }
  let left = STRONG_SHARE * sum(counts);
  const level = counts.findIndex((count) => (left -= count) <= 0);
  return level >= STRONG_DB_HZ.least && level <= STRONG_DB_HZ.most ? level : NaN;
}

/** Fills the rows that better signals have left empty. */
function pour(
  carrier: Required<Carrier>,
  track: Track,
  rowAtEpoch: Int32Array,
  matches: Int32Array,
  signal: { rank: number; cycleM: number; strongDbHz: number },
): void {
  const { epoch, codeM, phaseCycles, lossOfLock, strengthDbHz } = track;
  // Receivers of different makes disagree by half a cycle on these.
  const alwaysHalf = isBeidouGeostationary(track.satellite);
  let losses = 0;
  for (let at = 0; at < epoch.length; at++) {
    losses += lossOfLock[at] & LOCK_LOST;
    const match = matches[epoch[at]];
    const row = match < 0 ? -1 : rowAtEpoch[match];
    if (row < 0) continue;
    if (Number.isNaN(carrier.codeM[row])) carrier.codeM[row] = codeM[at];
    if (!Number.isNaN(carrier.phaseM[row]) || Number.isNaN(phaseCycles[at])) continue;
    carrier.phaseM[row] = phaseCycles[at] * signal.cycleM;
    carrier.lockLosses[row] = losses;
    carrier.halfCycle[row] = alwaysHalf || lossOfLock[at] & HALF_CYCLE ? 1 : 0;
    carrier.signal[row] = signal.rank;
    const fadeDb = strengthDbHz && strengthDbHz[at] > 0 ? signal.strongDbHz - strengthDbHz[at] : 0;
    if (fadeDb > 0) carrier.fadeDb[row] = Math.round(fadeDb);
  }
}

function gather(
  rows: Rows,
  tracks: Track[],
  matches: Int32Array,
  bandOf: (channel: number) => string,
): Carrier {
  const carrier = emptyCarrier(rows.rowCount);
  const epochCount = rows.epochs.length;
  for (const [channel, { system }] of CHANNELS.entries()) {
    const band = bandOf(channel);
    const own = tracks.filter(
      ({ satellite, signal }) => satellite[0] === system && signal[0] === band,
    );
    for (const [rank, signal] of rankSignals(own).entries()) {
      const same = own.filter((one) => one.signal === signal);
      const strongDbHz = strongLevelDbHz(same);
      for (const track of same) {
        const slot = rows.slots.findIndex(
          (one) => one.channel === channel && one.satellite === track.satellite,
        );
        if (slot < 0) continue;
        const rowAtEpoch = rows.rowAt.subarray(slot * epochCount, (slot + 1) * epochCount);
        const cycleM = wavelengthM(rows.slots[slot], band);
        const { frequencyNumber } = rows.slots[slot];
        const tuned =
          frequencyNumber === undefined ? track : withFrequencyNumber(track, frequencyNumber);
        pour(carrier, tuned, rowAtEpoch, matches, { rank, cycleM, strongDbHz });
      }
    }
  }
  return carrier;
}

/** Pairs a station's signals with the sky's rows, by band. */
export function receive(rows: Rows, observations: Observations): Reception {
  const { origin, epochS, tracks } = observations;
  const matches = matchEpochs(rows, observations);
  const tagOffsetS = new Float64Array(rows.epochs.length).fill(NaN);
  matches.forEach((epoch, index) => {
    if (epoch >= 0) tagOffsetS[epoch] = epochS[index] - (rows.epochs[epoch] - origin);
  });
  const lower = tracks.filter(({ satellite, signal }) => !isFirstBand(systemOf(satellite), signal));
  const others = [...new Set(lower.map(({ signal }) => signal[0]))]
    .map((band) => [band, gather(rows, lower, matches, () => band)] as const)
    .filter(([, { phaseM }]) => phaseM.some(Number.isFinite));
  return {
    tagOffsetS,
    first: gather(rows, tracks, matches, (channel) => CHANNELS[channel].band),
    others: Object.fromEntries(others),
  };
}
