import type { GpsTime } from '@groundshift/geodesy';
import { TAG_TOLERANCE_S, type Observations, type SamplingGrid } from './observations';

/** This many epochs, spread evenly, vote on the grid: more would only cost time. */
const MOST_VOTES = 256;
/** Steps shorter than this are counted to the millisecond, longer ones to a tenth of a second. */
const FAST_STEP_S = 0.45;

/** Drops the drift of the receiver's clock from the time between two tags. */
function nominalStepS(stepS: number): number {
  if (stepS < FAST_STEP_S) return 1 / Math.round(1 / Math.max(stepS, 0.001));
  return nominalSeconds(stepS);
}

function nominalSeconds(seconds: number): number {
  const whole = Math.round(seconds);
  return Math.abs(seconds - whole) <= TAG_TOLERANCE_S ? whole : Math.round(seconds * 10) / 10;
}

/** The value with the most votes; of several, the least. */
function mostVoted(votes: ReadonlyMap<number, number>): number {
  return [...votes].sort(([a, forA], [b, forB]) => forB - forA || a - b)[0][0];
}

function commonest(count: number, valueAt: (index: number) => number): number {
  const votes = new Map<number, number>();
  const stride = Math.max(1, count / MOST_VOTES);
  for (let index = 0; index < count; index += stride) {
    const value = valueAt(Math.floor(index));
    votes.set(value, (votes.get(value) ?? 0) + 1);
  }
  return mostVoted(votes);
}

function offsetOnGridS(time: GpsTime, intervalS: number): number {
  const offsetS = nominalSeconds(time % intervalS);
  return offsetS >= intervalS ? 0 : offsetS;
}

/**
 * The grid that most epochs lie on, whatever the gaps and the drift of the tags; undefined with
 * fewer than two epochs. Above 1 Hz the offset is 0, since tags may drift by a whole interval.
 */
export function samplingGrid({ origin, epochS }: Observations): SamplingGrid | undefined {
  if (epochS.length < 2) return undefined;
  const intervalS = commonest(epochS.length - 1, (at) => nominalStepS(epochS[at + 1] - epochS[at]));
  if (intervalS < 1) return { intervalS, offsetS: 0 };
  const offsetS = commonest(epochS.length, (at) => offsetOnGridS(origin + epochS[at], intervalS));
  return { intervalS, offsetS };
}
