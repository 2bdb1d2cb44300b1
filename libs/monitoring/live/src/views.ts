import { cross, greatest, max, range, sum } from 'd3-array';
import { distanceM, type Ecef, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '@groundshift/observations';

/** The two trailing windows: `recent` gives positions and steps, and `long` finds slow creep. */
export const LIVE_VIEWS = ['recent', 'long'] as const;
export type LiveView = (typeof LIVE_VIEWS)[number];

/** The solver uses no faster data, so a live position comes at most this often. */
export const LIVE_INTERVAL_S = 10;
/** A window's epochs are stored in blocks of up to this length. Many short ones are slow to join. */
export const WINDOW_BLOCK_S = HOUR_S;
/** A window's cost goes with its epochs, so slower data gets a longer one. */
const RECENT_EPOCHS = 480;
const RECENT_LIMITS_S = [HOUR_S, 4 * HOUR_S] as const;
/** Creep of a centimetre an hour needs hours to stand out from errors that last for one. */
export const LONG_WINDOW_S = 12 * HOUR_S;
export const LONG_INTERVAL_S = 30;
/** The long view is solved again when this much new data has come. */
export const LONG_EVERY_S = 300;
/** While the recent view works off a backlog, the long one takes less from it. */
export const LONG_EVERY_IN_BACKLOG_S = 2 * HOUR_S;

/** The references' data before a window: an hour for each 75 km between them, within these limits. */
const LEAD_IN_S_PER_M = HOUR_S / 75_000;
const LEAD_IN_LIMITS_S = [HOUR_S / 3, 2 * HOUR_S] as const;

/** A window that is behind advances by at most this share of its length, so that windows overlap. */
const LONGEST_STRIDE_SHARE = 1 / 4;

export function windowLengthS(view: LiveView, referenceGrids: SamplingGrid[]): number {
  if (view === 'long') return LONG_WINDOW_S;
  const intervalS = Math.max(LIVE_INTERVAL_S, ...referenceGrids.map((grid) => grid.intervalS));
  return Math.min(Math.max(RECENT_EPOCHS * intervalS, RECENT_LIMITS_S[0]), RECENT_LIMITS_S[1]);
}

export function longestStrideS(lengthS: number): number {
  return Math.round(lengthS * LONGEST_STRIDE_SHARE);
}

/** The span whose last epoch is `last`. */
export function windowEndingAt(last: GpsTime, lengthS: number): TimeSpan {
  const end = Math.floor(last) + 1;
  return { start: end - lengthS, end };
}

/**
 * A window with the references' data before it. Their integers need the longer the further they are
 * apart, and so do references whose place is not known yet.
 */
export function referenceReach({ start, end }: TimeSpan, markers: (Ecef | undefined)[]): TimeSpan {
  const apartM =
    max(cross(markers, markers), ([a, b]) => (a && b ? distanceM(a, b) : Infinity)) ?? 0;
  const [shortestS, longestS] = LEAD_IN_LIMITS_S;
  const leadInS = Math.min(Math.max(Math.round(LEAD_IN_S_PER_M * apartM), shortestS), longestS);
  return { start: start - leadInS, end };
}

/** Whether a receiver has an epoch on a coarser grid at least once a minute. */
function meets({ intervalS, offsetS }: SamplingGrid, coarse: SamplingGrid): boolean {
  if (intervalS <= 1) return true;
  const times = range(coarse.offsetS, coarse.offsetS + Math.max(60, intervalS), coarse.intervalS);
  return times.some((time) => (time - offsetS) % intervalS === 0);
}

/** Whether fast streams can be thinned to `LIVE_INTERVAL_S` and still share epochs with the others. */
export function allowsThinning(grids: SamplingGrid[]): boolean {
  return grids.every((grid) => meets(grid, { intervalS: LIVE_INTERVAL_S, offsetS: 0 }));
}

/** The epochs of the long view. Undefined if no station is faster, or no such grid serves them all. */
export function longGrid(grids: SamplingGrid[]): SamplingGrid | undefined {
  if (grids.every(({ intervalS }) => intervalS >= LONG_INTERVAL_S)) return undefined;
  const candidates = range(LONG_INTERVAL_S).map((offsetS) => ({
    intervalS: LONG_INTERVAL_S,
    offsetS,
  }));
  const served = (candidate: SamplingGrid): number =>
    sum(grids, (grid) => Number(meets(grid, candidate)));
  const best = greatest(candidates, served);
  return best && served(best) === grids.length ? best : undefined;
}
