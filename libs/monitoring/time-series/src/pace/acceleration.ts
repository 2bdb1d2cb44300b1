import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { noiseMm, noiseScale } from '../noise-level';
import { byComponent, type ByComponent, COMPONENTS, type Series, sliceSeries } from '../series';
import { growingCounts, lineFit, rateOf } from './recent-rate';

/** The present speed is measured over the shortest window in which it stands out so far. */
const SPEED_SIGMAS = 7;
const DIRECTION_SIGMAS = 25;
/** It must then exceed the speed before it by so many sigmas, and by this factor. */
const GAIN_SIGMAS = 4;
const LEAST_GAIN = 1.2;
/** Windows of up to so many times the shortest are compared, for a gain that is slow. */
const MOST_WINDOW_RATIO = 4;
const LONGEST_WINDOW_S = 45 * DAY_S;
const SPELL_SOLUTIONS = 30;
/** A speed of the history is measured to a fifth of itself, where its window allows. */
const HISTORY_SIGMAS = 5;
const MOST_HISTORY_SPEEDS = 60;

/** Displacement along the present direction of movement. */
export interface Path {
  time: Float64Array;
  distanceMm: Float64Array;
  sigmaMm: Float64Array;
}

export interface Speed {
  start: GpsTime;
  end: GpsTime;
  mmPerDay: number;
  sigma: number;
}

export interface Acceleration {
  onset: GpsTime;
  /** A unit vector. */
  direction: ByComponent;
  mmPerDay2: number;
  sigma: number;
  /** From the onset on, ascending. */
  speeds: Speed[];
  path: Path;
}

function slicePath({ time, distanceMm, sigmaMm }: Path, start: number, end?: number): Path {
  const part = (column: Float64Array): Float64Array => column.subarray(start, end);
  return { time: part(time), distanceMm: part(distanceMm), sigmaMm: part(sigmaMm) };
}

/** Over the `count` solutions that end with the one at `last`. */
function speedOf(path: Path, last: number, count: number): Speed {
  const { time, distanceMm, sigmaMm } = slicePath(path, last + 1 - count, last + 1);
  const { value, sigma } = lineFit(time, distanceMm, sigmaMm);
  return { start: time[0], end: time[count - 1], mmPerDay: value, sigma };
}

/** Each component counts by its precision, so the noise in height does not blur a slide. */
function pathAlong(series: Series, rate: ByComponent): Pick<Acceleration, 'path' | 'direction'> {
  const speed = Math.hypot(rate.east, rate.north, rate.up);
  const direction = byComponent((c) => rate[c] / speed);
  const { time, offsetMm, sigmaMm } = series;
  const gain = byComponent((c) => direction[c] / Math.min(...sigmaMm[c]) ** 2);
  const total = COMPONENTS.reduce((sum, c) => sum + gain[c] * direction[c], 0);
  const path = {
    time,
    distanceMm: time.map(
      (_, i) => COMPONENTS.reduce((sum, c) => sum + gain[c] * offsetMm[c][i], 0) / total,
    ),
    sigmaMm: time.map(
      (_, i) => Math.hypot(...COMPONENTS.map((c) => gain[c] * sigmaMm[c][i])) / total,
    ),
  };
  return { path, direction };
}

/** One jump is a step, not a gain in speed, so the largest of the latest changes is cut to the next. */
function withoutLargestChange(path: Path, count: number): Path {
  const { time, distanceMm } = path;
  const indices = Array.from({ length: count - 1 }, (_, back) => time.length - 1 - back);
  const speedAt = (i: number): number =>
    (distanceMm[i] - distanceMm[i - 1]) / (time[i] - time[i - 1]);
  const [largest, next] = indices.sort((a, b) => speedAt(b) - speedAt(a));
  const excessMm = (speedAt(largest) - speedAt(next)) * (time[largest] - time[largest - 1]);
  return { ...path, distanceMm: distanceMm.map((mm, i) => (i >= largest ? mm - excessMm : mm)) };
}

function exceeds(faster: Speed, slower: Speed, sigmas: number): boolean {
  return faster.mmPerDay - slower.mmPerDay > sigmas * Math.hypot(faster.sigma, slower.sigma);
}

/** The speeds that led up to the present one, back to where they were least. Newest first. */
function risingSpeeds(path: Path): Speed[] {
  const speeds: Speed[] = [];
  let least: Speed | undefined;
  for (let last = path.time.length - 1; last > 0 && speeds.length < MOST_HISTORY_SPEEDS;) {
    const counts = growingCounts(2, last + 1);
    const count =
      counts.find((n) => {
        const { mmPerDay, sigma, start, end } = speedOf(path, last, n);
        return Math.abs(mmPerDay) >= HISTORY_SIGMAS * sigma || end - start >= LONGEST_WINDOW_S / 2;
      }) ?? last + 1;
    const speed = speedOf(path, last, count);
    // What was much faster belongs to an earlier surge.
    if (least && exceeds(speed, least, 3) && speed.mmPerDay > 1.5 * least.mmPerDay) break;
    speeds.push(speed);
    if (!least || speed.mmPerDay < least.mmPerDay) least = speed;
    if (speed.mmPerDay < 2 * speed.sigma) break;
    last -= count - 1;
  }
  const slowest = least ?? speeds[0];
  const steady = speeds.findIndex(
    (speed) => speed.mmPerDay <= LEAST_GAIN * slowest.mmPerDay || !exceeds(speed, slowest, 1),
  );
  return speeds.slice(0, Math.max(steady, 1));
}

/** Undefined unless the ground moves, is faster than just before, and has not begun to slow down. */
export function findAcceleration(smooth: Series): Acceleration | undefined {
  // Snow on an antenna makes a spell of noise in which a few solutions can look like a surge.
  const spell = noiseScale(smooth, SPELL_SOLUTIONS, 'curving');
  const series = {
    ...smooth,
    sigmaMm: noiseMm(
      smooth,
      byComponent((c) => Math.max(spell[c], 1)),
    ),
  };
  const last = series.time.length - 1;
  const counts = growingCounts(3, Math.floor(last / 2) + 1).filter(
    (count) => series.time[last] - series.time[last + 1 - count] <= LONGEST_WINDOW_S,
  );
  const standingOut = (sigmas: number): number | undefined =>
    counts.find((count) => {
      const { value, sigma } = rateOf(sliceSeries(series, -count));
      return Math.hypot(...COMPONENTS.map((c) => value[c] / sigma[c])) >= sigmas;
    });
  const shortest = standingOut(SPEED_SIGMAS);
  if (shortest === undefined) return undefined;
  // A direction from the same few solutions would turn all of their noise into speed.
  const aiming = standingOut(DIRECTION_SIGMAS) ?? Math.min(MOST_WINDOW_RATIO * shortest, last + 1);
  const { path, direction } = pathAlong(series, rateOf(sliceSeries(series, -aiming)).value);
  const latest = [2, ...counts].filter((n) => n <= shortest).map((n) => speedOf(path, last, n));
  for (const count of counts.filter(
    (n) => n >= shortest && n - 1 <= MOST_WINDOW_RATIO * (shortest - 1),
  )) {
    const now = speedOf(path, last, count);
    const before = speedOf(path, last + 1 - count, count);
    const cut = speedOf(withoutLargestChange(path, count), last, count);
    const gains =
      exceeds(cut, before, GAIN_SIGMAS) &&
      cut.mmPerDay >= Math.max(LEAST_GAIN * before.mmPerDay, (SPEED_SIGMAS - 1) * cut.sigma);
    const slows = latest.some(
      (one) => exceeds(now, one, 2) && LEAST_GAIN * one.mmPerDay < now.mmPerDay,
    );
    if (!gains || slows) continue;
    const days = (now.end - before.start) / 2 / DAY_S;
    const speeds = risingSpeeds(path).reverse();
    return {
      onset: speeds[0].start,
      direction,
      mmPerDay2: (now.mmPerDay - before.mmPerDay) / days,
      sigma: Math.hypot(now.sigma, before.sigma) / days,
      speeds,
      path,
    };
  }
  return undefined;
}
