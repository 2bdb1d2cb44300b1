// Blewitt, Kreemer, Hammond and Gazeaux (2016), doi:10.1002/2015JB012552.
import { median } from '@groundshift/estimation';
import { DAY_S, spanAround, type GpsTime, YEAR_S } from '@groundshift/geodesy';
import { dailyMedians } from './daily-medians';
import { MEDIAN_NOISE_FACTOR, robustSigma } from './robust-statistics';
import { byComponent, filterSeries, indexFrom, type ByComponent, type Series } from './series';

// These limits and factors are those of the published estimator.
const TOLERANCE_S = 0.001 * YEAR_S;
const LEAST_SPAN_S = YEAR_S + 6 * DAY_S + TOLERANCE_S;
const LEAST_PAIRS = 10;
const MOST_HORIZONTAL_SIGMA_MM = 30;
const MOST_VERTICAL_SIGMA_MM = 100;
const TRIM_SIGMAS = 2;
const USES_PER_SOLUTION = 4;
const CORRELATED_NOISE_FACTOR = 3;

export interface Velocity {
  mmPerYear: ByComponent;
  /** One sigma. */
  uncertaintyMmPerYear: ByComponent;
}

/** The earlier moment and the later one of a slope, as indices. */
type Pair = [number, number];

export interface MidasVelocity extends Velocity {
  /** The times of the two solutions of each slope. */
  pairs: [GpsTime, GpsTime][];
}

/**
 * Pairs each of the ascending times with the one a year on. Where that is missing, the later ones
 * take turns, so that none dominates.
 */
function pairForward(time: Float64Array, endsAtStep: boolean): Pair[] {
  const pairs: Pair[] = [];
  let yearOn = 0;
  let unused = 0;
  for (let earlier = 0; earlier < time.length; earlier++) {
    while (time[yearOn] - time[earlier] < YEAR_S - TOLERANCE_S) yearOn++;
    if (yearOn === time.length) break;
    if (time[yearOn] - time[earlier] < YEAR_S + TOLERANCE_S) {
      pairs.push([earlier, yearOn]);
      continue;
    }
    // Before a step, the published velocities start each new round one solution later.
    if (unused >= time.length) unused = endsAtStep ? yearOn + 1 : yearOn;
    unused = Math.max(unused, yearOn);
    if (unused < time.length) pairs.push([earlier, unused++]);
  }
  return pairs;
}

/** Forward and backward within each stretch between steps. The day of a step is in no stretch. */
function selectPairs(days: Series, stepTimes: readonly GpsTime[]): Pair[] {
  const stepDays = stepTimes
    .map((time) => spanAround(time, DAY_S))
    .filter((day) => day.end > days.time[0] && day.start < days.time[days.time.length - 1])
    .sort((a, b) => a.start - b.start);
  const starts = [0, ...stepDays.map((day) => indexFrom(days, day.end))];
  const ends = [...stepDays.map((day) => indexFrom(days, day.start)), days.time.length];
  return starts.flatMap((start, stretch) => {
    const time = days.time.subarray(start, ends[stretch]);
    const mirrored = time.map((moment) => -moment).reverse();
    const last = ends[stretch] - 1;
    return [
      ...pairForward(time, stretch < stepDays.length).map(([a, b]): Pair => [start + a, start + b]),
      ...pairForward(mirrored, stretch > 0).map(([a, b]): Pair => [last - b, last - a]),
    ];
  });
}

function trimmedMedian(slopes: Float64Array): { value: number; uncertainty: number } {
  const centre = median(slopes);
  const limit = TRIM_SIGMAS * robustSigma(slopes, centre);
  const kept = slopes.filter((slope) => Math.abs(slope - centre) <= limit);
  const standardError =
    (MEDIAN_NOISE_FACTOR * robustSigma(kept)) / Math.sqrt(kept.length / USES_PER_SOLUTION);
  return { value: median(kept), uncertainty: CORRELATED_NOISE_FACTOR * standardError };
}

/** Undefined unless over a year of solutions lies between steps. */
export function midasVelocity(
  series: Series,
  stepTimes: readonly GpsTime[] = [],
): MidasVelocity | undefined {
  if (!(series.time[series.time.length - 1] - series.time[0] >= LEAST_SPAN_S)) return undefined;
  const { east, north, up } = series.sigmaMm;
  const precise = filterSeries(
    series,
    (_, i) =>
      Math.max(east[i], north[i]) <= MOST_HORIZONTAL_SIGMA_MM && up[i] <= MOST_VERTICAL_SIGMA_MM,
  );
  // The uncertainty formula counts days, so shorter sessions enter as the median of their day.
  const days = dailyMedians(precise);
  const pairs = selectPairs(days, stepTimes);
  if (pairs.length < LEAST_PAIRS) return undefined;
  const estimates = byComponent((component) => {
    const offsetMm = days.offsetMm[component];
    const slopes = pairs.map(
      ([a, b]) => ((offsetMm[b] - offsetMm[a]) * YEAR_S) / (days.time[b] - days.time[a]),
    );
    return trimmedMedian(new Float64Array(slopes));
  });
  return {
    mmPerYear: byComponent((component) => estimates[component].value),
    uncertaintyMmPerYear: byComponent((component) => estimates[component].uncertainty),
    pairs: pairs.map(([a, b]) => [days.time[a], days.time[b]]),
  };
}
