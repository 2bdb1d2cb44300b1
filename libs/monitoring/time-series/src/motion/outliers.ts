import { median } from '@groundshift/estimation';
import { COMPONENTS, type Series } from '../series';
import { typicalChange } from './event-test';
import { shortTermScale } from './sigma-scale';

/** A median of five ignores up to two stray solutions, and follows a step that three confirm. */
const WINDOW = 5;
/** Normal noise passes this about once in 100,000 solutions. */
const OUTLIER_SIGMAS = 5;

/** Noise comes in spells, and moving ground is rough. So many solutions on each side show how much. */
const SPELL_SOLUTIONS = 15;
/** The typical change from one solution to the next, in sigmas of one solution. */
const TYPICAL_CHANGE = 0.93;

function spellNoiseMm(offsetMm: Float64Array, index: number): number {
  const near = offsetMm.subarray(Math.max(index - SPELL_SOLUTIONS, 0), index + SPELL_SOLUTIONS + 1);
  // Among fewer, the changes to and from the outlier itself would count as noise.
  if (near.length <= SPELL_SOLUTIONS + WINDOW) return 0;
  return typicalChange(near.subarray(1).map((later, i) => later - near[i])) / TYPICAL_CHANGE;
}

/** In a series that is rounded more coarsely than its noise, so many of the changes are exactly zero. */
const ROUNDED_SHARE = 0.25;
const LEAST_TICKS = 20;
const OUTLIER_TICKS = 1.25;

/** The usual change of a coarsely rounded series, which shows no noise between its ticks. Else zero. */
function tickMm(offsetMm: Float64Array): number {
  const changes = offsetMm.subarray(1).map((later, i) => Math.abs(later - offsetMm[i]));
  const ticks = changes.filter((change) => change > 0);
  const isRounded = ticks.length <= (1 - ROUNDED_SHARE) * changes.length;
  return isRounded && ticks.length >= LEAST_TICKS ? median(ticks) : 0;
}

function windowStart(index: number, length: number): number {
  return Math.min(Math.max(index - (WINDOW >> 1), 0), length - WINDOW);
}

/** The median of the neighbours of a solution, each carried to its time along their own slope. */
function expectedMm(time: Float64Array, offsetMm: Float64Array, index: number): number {
  const start = windowStart(index, time.length);
  const slopes: number[] = [];
  const [first, last] = [Math.max(start - WINDOW, 0), Math.min(start + 2 * WINDOW, time.length)];
  for (let i = first + 1; i < last; i++) {
    slopes.push((offsetMm[i] - offsetMm[i - 1]) / (time[i] - time[i - 1]));
  }
  const slope = median(slopes);
  const window = offsetMm.subarray(start, start + WINDOW);
  return median(window.map((value, i) => value + slope * (time[index] - time[start + i])));
}

/** Whether most of the window around a solution lies beyond the limit, all to one side. */
function isFarFromMedian(offsetMm: Float64Array, index: number, limitMm: number): boolean {
  const start = windowStart(index, offsetMm.length);
  let [above, below] = [0, 0];
  for (let i = start; i < start + WINDOW; i++) {
    if (offsetMm[i] > offsetMm[index] + limitMm) above++;
    if (offsetMm[i] < offsetMm[index] - limitMm) below++;
  }
  return Math.max(above, below) > WINDOW / 2;
}

/** The ascending indices of solutions that stand apart from their neighbours, with or without a trend. */
export function findOutliers(series: Series): Set<number> {
  const outliers = new Set<number>();
  if (series.time.length < WINDOW) return outliers;
  for (const component of COMPONENTS) {
    const [offsetMm, sigmaMm] = [series.offsetMm[component], series.sigmaMm[component]];
    const scale = shortTermScale(series, component);
    const usualSigmaMm = median(sigmaMm);
    const leastMm = OUTLIER_TICKS * tickMm(offsetMm);
    offsetMm.forEach((valueMm, index) => {
      const noiseMm = scale * Math.max(sigmaMm[index], usualSigmaMm);
      const limitMm = Math.max(OUTLIER_SIGMAS * noiseMm, leastMm);
      if (!isFarFromMedian(offsetMm, index, limitMm)) return;
      const residualMm = Math.abs(valueMm - expectedMm(series.time, offsetMm, index));
      if (residualMm > Math.max(limitMm, OUTLIER_SIGMAS * spellNoiseMm(offsetMm, index)))
        outliers.add(index);
    });
  }
  return new Set([...outliers].sort((a, b) => a - b));
}
