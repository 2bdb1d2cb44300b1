import { gpsWeek } from '@groundshift/geodesy';
import { byComponent, type ByComponent, type Series } from './series';

/** Two solutions say next to nothing about scatter. */
const LEAST_SOLUTIONS_PER_WEEK = 3;

export interface WrmsMm extends ByComponent {
  /** The root sum of squares of the three components. */
  position: number;
}

export interface Repeatability {
  /** The mean over the weeks. */
  wrmsMm: WrmsMm;
  weeks: { week: number; solutions: number; wrmsMm: WrmsMm }[];
}

/** `sqrt(n/(n−1) · Σwr²/Σw)` about the weighted mean, with `w = 1/σ²`. */
function weightedRms(valuesMm: Float64Array, sigmasMm: Float64Array): number {
  const weights = sigmasMm.map((sigma) => sigma ** -2);
  const weightSum = weights.reduce((sum, weight) => sum + weight, 0);
  const mean = valuesMm.reduce((sum, value, i) => sum + weights[i] * value, 0) / weightSum;
  const squares = valuesMm.reduce((sum, value, i) => sum + weights[i] * (value - mean) ** 2, 0);
  const count = valuesMm.length;
  return Math.sqrt(((count / (count - 1)) * squares) / weightSum);
}

function withPosition(wrms: ByComponent): WrmsMm {
  return { ...wrms, position: Math.hypot(wrms.east, wrms.north, wrms.up) };
}

/** WRMS per GPS week. Undefined when no week has three solutions. */
export function weeklyRepeatability(series: Series): Repeatability | undefined {
  const weeks: Repeatability['weeks'] = [];
  for (let start = 0, end = 0; start < series.time.length; start = end) {
    const week = gpsWeek(series.time[start]);
    while (end < series.time.length && gpsWeek(series.time[end]) === week) end++;
    if (end - start < LEAST_SOLUTIONS_PER_WEEK) continue;
    const wrms = byComponent((component) =>
      weightedRms(
        series.offsetMm[component].subarray(start, end),
        series.sigmaMm[component].subarray(start, end),
      ),
    );
    weeks.push({ week, solutions: end - start, wrmsMm: withPosition(wrms) });
  }
  if (weeks.length === 0) return undefined;
  const mean = byComponent(
    (component) => weeks.reduce((sum, week) => sum + week.wrmsMm[component], 0) / weeks.length,
  );
  return { wrmsMm: withPosition(mean), weeks };
}

/** `1 − corrected/direct` in 3D: 0.3 is 30% less scatter. Undefined when there is none to reduce. */
export function improvement(direct?: WrmsMm, corrected?: WrmsMm): number | undefined {
  if (!direct || !corrected || direct.position === 0) return undefined;
  return 1 - corrected.position / direct.position;
}
