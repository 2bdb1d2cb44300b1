import { robustSigma } from '../robust-statistics';
import type { Component, Series } from '../series';

/** Solutions that agree far better than their sigmas say do not make a trifle significant. */
const LEAST_SIGMA_SCALE = 0.3;
/** The stated sigmas count as much as this many solutions, where they are the more cautious. */
export const STATED_SIGMA_FREEDOM = 4;

/** The factor on the stated sigmas, from a sum of squares in their units and its freedom. */
export function cautiousScale(squares: number, freedom: number): number {
  const pooled = (squares + STATED_SIGMA_FREEDOM) / (freedom + STATED_SIGMA_FREEDOM);
  return Math.sqrt(Math.max(squares / Math.max(freedom, 1), pooled, LEAST_SIGMA_SCALE ** 2));
}

/** The change from each solution to the next, in units of its stated sigma. */
export function standardChanges(series: Series, component: Component): Float64Array {
  const [offsetMm, sigmaMm] = [series.offsetMm[component], series.sigmaMm[component]];
  return offsetMm
    .subarray(1)
    .map((later, i) => (later - offsetMm[i]) / Math.sqrt(sigmaMm[i] ** 2 + sigmaMm[i + 1] ** 2));
}

/** The factor on the stated sigmas by short-term scatter. Steps and outliers leave it alone. */
export function shortTermScale(series: Series, component: Component): number {
  const changes = standardChanges(series, component);
  return cautiousScale(robustSigma(changes) ** 2 * changes.length, changes.length);
}
