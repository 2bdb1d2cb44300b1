import { median } from '@groundshift/estimation';

/** Turns the median absolute deviation of normal data into their standard deviation. */
const SIGMA_PER_MEDIAN_DEVIATION = 1.4826;
/** The median of normal data is this much noisier than their mean: `sqrt(π/2)`. */
export const MEDIAN_NOISE_FACTOR = 1.2533;

/** The standard deviation by the median absolute deviation, which outliers leave alone. */
export function robustSigma(values: Float64Array, centre = median(values)): number {
  return SIGMA_PER_MEDIAN_DEVIATION * median(values.map((value) => Math.abs(value - centre)));
}
