import { median } from '@groundshift/estimation';
import { byComponent, sliceSeries, type ByComponent, type Series } from '../series';
import { flickerProcesses, NoiseFilter } from './noise-filter';
import { NoiseFit } from './noise-fit';
import { columnOf, type Term } from './terms';

/** The mixes that are weighed, from all but white to all but pure flicker. */
const FLICKER_RATIOS = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4];
/** More solutions than these hardly sharpen the mix. */
const MOST_SOLUTIONS = 4000;

/** Flicker noise against white noise, by component. The stated sigmas shape the white part. */
export type FlickerRatios = ByComponent;

function filterMaker(series: Series): ByComponent<(ratio: number) => NoiseFilter> {
  const processes = flickerProcesses(series);
  return byComponent((component) => {
    const sigmaMm = series.sigmaMm[component];
    const usualMm = median(sigmaMm);
    // Keeps the total near the stated sigmas, whatever the mix.
    return (ratio) => {
      const share = 1 / Math.hypot(1, ratio);
      const whiteMm = sigmaMm.map((sigma) => share * sigma);
      return new NoiseFilter(processes, whiteMm, share * ratio * usualMm);
    };
  });
}

export function noiseFilters(series: Series, ratios: FlickerRatios): ByComponent<NoiseFilter> {
  const makers = filterMaker(series);
  return byComponent((component) => makers[component](ratios[component]));
}

export interface NoiseEstimate {
  /** The mean of the mixes, weighted by their likelihood. */
  likely: FlickerRatios;
  /** A standard deviation more flicker noise. A rate needs it, as part of that noise passes for rate. */
  cautious: FlickerRatios;
}

/** A short series cannot rule flicker noise out, and the single likeliest mix often claims none. */
export function estimateNoise(whole: Series, terms: readonly Term[]): NoiseEstimate {
  const series = sliceSeries(whole, -MOST_SOLUTIONS);
  const makers = filterMaker(series);
  const columns = terms.map((term) => columnOf(term, series));
  const shares = FLICKER_RATIOS.map((ratio) => ratio ** 2 / (1 + ratio ** 2));
  const ratioOf = (share: number): number =>
    Math.min(Math.sqrt(share / Math.max(1 - share, 0)), Math.max(...FLICKER_RATIOS));
  const estimates = byComponent((component) => {
    const logLikelihoods = FLICKER_RATIOS.map((ratio) =>
      new NoiseFit(makers[component](ratio), series.offsetMm[component], columns).logLikelihood(),
    );
    const best = Math.max(...logLikelihoods);
    const weights = logLikelihoods.map((value) => Math.exp(value - best));
    const meanOf = (values: number[]): number =>
      weights.reduce((sum, weight, i) => sum + weight * values[i], 0) /
      weights.reduce((sum, weight) => sum + weight);
    const share = meanOf(shares);
    return { share, spread: Math.sqrt(meanOf(shares.map((one) => (one - share) ** 2))) };
  });
  return {
    likely: byComponent((c) => ratioOf(estimates[c].share)),
    cautious: byComponent((c) => ratioOf(estimates[c].share + estimates[c].spread)),
  };
}
