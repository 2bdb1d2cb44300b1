import { bisectCenter, bisectLeft, deviation, group, mean, median, sum } from 'd3-array';
import { type Observations, TAG_TOLERANCE_S, type Track } from './observations';
import { isFirstBand, systemOf } from './signals';

/** `unknown`: they share too few epochs or signals to tell. */
export type Likeness = 'same' | 'different' | 'unknown';

const SAMPLED_EPOCHS = 15;
/** Phases are compared over this long, which few slips interrupt. */
const PHASE_STEP_S = 300;
/** Two go into the clock and the time of measuring. */
const FEWEST_SATELLITES = 4;
/** Formats round codes to 2 cm at worst. Two receivers' codes differ by decimetres of noise. */
const CODE_ROUNDING_M = 0.03;
/** Formats round phases to less. Two receivers on one antenna differ by several times this. */
const PHASE_ROUNDING_CYCLES = 0.002;
/** No way of writing the same epochs changes phases by this much. */
const CLEAR_PHASE_CYCLES = 0.02;
const SAME_TAG_S = 1e-6;

/** An epoch's index in each of the two. */
type EpochPair = readonly [number, number];
type TrackPair = readonly [Track, Track];

function commonEpochs(a: Observations, b: Observations): EpochPair[] {
  return Array.from(a.epochS).flatMap((tagS, epoch): EpochPair[] => {
    const wantedS = a.origin - b.origin + tagS;
    const other = bisectCenter(b.epochS, wantedS);
    const isNearest = bisectCenter(a.epochS, b.origin - a.origin + b.epochS[other]) === epoch;
    return isNearest && Math.abs(b.epochS[other] - wantedS) <= TAG_TOLERANCE_S
      ? [[epoch, other]]
      : [];
  });
}

/** The first-band tracks that both have, for each signal. */
function commonSignals(a: Observations, b: Observations): TrackPair[][] {
  const theirs = new Map(b.tracks.map((track) => [track.satellite + track.signal, track]));
  const pairs = a.tracks.flatMap((track): TrackPair[] => {
    const other = theirs.get(track.satellite + track.signal);
    return other && isFirstBand(systemOf(track.satellite), track.signal) ? [[track, other]] : [];
  });
  return [...group(pairs, ([{ satellite, signal }]) => satellite[0] + signal).values()];
}

function valueAt(track: Track, column: 'codeM' | 'phaseCycles', epoch: number): number {
  const row = bisectLeft(track.epoch, epoch);
  return track.epoch[row] === epoch ? track[column][row] : NaN;
}

function differenceAt([a, b]: TrackPair, column: 'codeM' | 'phaseCycles', at: EpochPair): number {
  return valueAt(a, column, at[0]) - valueAt(b, column, at[1]);
}

/** What is left of the codes' differences once converters may have reset the clock or moved the epoch. */
function codeScatterM(tracks: TrackPair[], now: EpochPair, next: EpochPair): number {
  const points = tracks
    .map((pair) => ({
      change: valueAt(pair[0], 'codeM', next[0]) - valueAt(pair[0], 'codeM', now[0]),
      difference: differenceAt(pair, 'codeM', now),
    }))
    .filter(({ change, difference }) => !Number.isNaN(change + difference));
  if (points.length < FEWEST_SATELLITES) return NaN;
  const meanChange = mean(points, ({ change }) => change) ?? 0;
  const slope =
    sum(
      points,
      ({ change, difference }) => (change - meanChange) * (difference - points[0].difference),
    ) / sum(points, ({ change }) => (change - meanChange) ** 2);
  return deviation(points, ({ change, difference }) => difference - (slope || 0) * change) ?? NaN;
}

/** Of the phases' differences between receivers, epochs and satellites. */
function phaseScatterCycles(tracks: TrackPair[], now: EpochPair, later: EpochPair): number {
  const changes = tracks
    .map(
      (pair) => differenceAt(pair, 'phaseCycles', later) - differenceAt(pair, 'phaseCycles', now),
    )
    .filter(Number.isFinite);
  const clock = median(changes) ?? NaN;
  return changes.length < FEWEST_SATELLITES
    ? NaN
    : (median(changes, (change) => Math.abs(change - clock)) ?? NaN);
}

/**
 * Whether two sets of observations come from one receiver. Formats, converters and editors change
 * clocks, whole cycles and rounding, and may smooth the code. None gives it other noise in both code and phase.
 */
export function compareReceivers(a: Observations, b: Observations): Likeness {
  const epochs = commonEpochs(a, b);
  const signals = commonSignals(a, b);
  const codesM: number[] = [];
  const phasesCycles: number[] = [];
  const stride = Math.ceil(epochs.length / SAMPLED_EPOCHS);
  for (let at = 0; at + 1 < epochs.length; at += stride) {
    const [now, next] = [epochs[at], epochs[at + 1]];
    const later = epochs.findLast(([epoch]) => a.epochS[epoch] <= a.epochS[now[0]] + PHASE_STEP_S);
    for (const tracks of signals) {
      codesM.push(codeScatterM(tracks, now, next));
      phasesCycles.push(phaseScatterCycles(tracks, now, later && later !== now ? later : next));
    }
  }
  const [codeM = NaN, phaseCycles = NaN] = [median(codesM), median(phasesCycles)];
  const hasSameTags = epochs.every(
    ([own, other]) => Math.abs(a.origin - b.origin + a.epochS[own] - b.epochS[other]) < SAME_TAG_S,
  );
  if (hasSameTags && phaseCycles > CLEAR_PHASE_CYCLES) return 'different';
  if (codeM <= CODE_ROUNDING_M || phaseCycles <= PHASE_ROUNDING_CYCLES) return 'same';
  return Number.isNaN(codeM + phaseCycles) ? 'unknown' : 'different';
}
