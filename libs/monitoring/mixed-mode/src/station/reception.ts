import { MOST_SIGNALS, kernels } from '@groundshift/kernels';
import {
  isFirstBand,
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
import { type Carrier, type Carriers } from './carrier';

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
  if (tracks.every(({ signal }) => signal === tracks[0].signal))
    return tracks.slice(0, 1).map(({ signal }) => signal);
  const worth = (same: Track[]): number =>
    sum(same, phaseCount) * (same[0].signal === '1C' ? CIVIL_CODE_PREFERENCE : 1);
  return [...rollup(tracks, worth, ({ signal }) => signal)]
    .sort(([a, worthA], [b, worthB]) => worthB - worthA || a.localeCompare(b))
    .map(([signal]) => signal)
    .slice(0, MOST_SIGNALS);
}

type Source = Parameters<typeof kernels.gatherSignals>[1][number]['sources'][number];

function sourceOf(
  { slots, epochs, rowAt }: Rows,
  track: Track,
  channel: number,
  band: string,
): Source {
  const slot = slots.findIndex(
    (one) => one.channel === channel && one.satellite === track.satellite,
  );
  // Receivers of different makes disagree by half a cycle on these.
  const isAlwaysHalf = isBeidouGeostationary(track.satellite);
  if (slot < 0) return { track, rowAtEpoch: null, cycleM: NaN, isAlwaysHalf };
  const { frequencyNumber } = slots[slot];
  return {
    track: frequencyNumber === undefined ? track : withFrequencyNumber(track, frequencyNumber),
    rowAtEpoch: rowAt.subarray(slot * epochs.length, (slot + 1) * epochs.length),
    cycleM: wavelengthM(slots[slot], band),
    isAlwaysHalf,
  };
}

function gather(
  rows: Rows,
  tracks: Track[],
  matches: Int32Array,
  bandOf: (channel: number) => string,
): Carrier {
  const signals = CHANNELS.flatMap(({ system }, channel) => {
    const band = bandOf(channel);
    const own = tracks.filter(
      ({ satellite, signal }) => satellite[0] === system && signal[0] === band,
    );
    return rankSignals(own).map((signal, rank) => ({
      rank,
      sources: own
        .filter((one) => one.signal === signal)
        .map((track) => sourceOf(rows, track, channel, band)),
    }));
  });
  return kernels.gatherSignals(rows.rowCount, signals, matches);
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
