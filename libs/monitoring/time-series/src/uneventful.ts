import { median } from '@groundshift/estimation';
import type { GpsTime } from '@groundshift/geodesy';
import { robustSigma } from './robust-statistics';
import { COMPONENTS, indexFrom, type Series } from './series';

/** Three days of hourly solutions give a level and a scatter, with the daily cycle in it. */
export const BASELINE_SOLUTIONS = 72;
const LATEST_SOLUTIONS = 6;
/** In units of the scatter. */
const MOST_DEPARTURE = 4.5;
const MOST_SHIFT = 2;

/** Whether the solutions from a moment on lie where those before it did, each alone and the latest together. */
export function isUneventfulFrom(series: Series, from: GpsTime): boolean {
  const first = indexFrom(series, from);
  if (first < BASELINE_SOLUTIONS / 2) return false;
  return COMPONENTS.every((component) => {
    const offsetsMm = series.offsetMm[component];
    const [before, added] = [offsetsMm.slice(0, first), offsetsMm.slice(first)];
    const [levelMm, scatterMm] = [median(before), robustSigma(before)];
    const latestUpTo = (end: number): number =>
      median(offsetsMm.slice(end - LATEST_SOLUTIONS, end));
    return added.every(
      (offsetMm, at) =>
        Math.abs(offsetMm - levelMm) <= MOST_DEPARTURE * scatterMm &&
        Math.abs(latestUpTo(first + at + 1) - levelMm) <= MOST_SHIFT * scatterMm,
    );
  });
}
