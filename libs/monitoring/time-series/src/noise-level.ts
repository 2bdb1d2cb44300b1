import { median } from '@groundshift/estimation';
import { HOUR_S } from '@groundshift/geodesy';
import { typicalChange } from './motion/event-test';
import { cautiousScale } from './motion/sigma-scale';
import { byComponent, type ByComponent, intervalS, type Series, sliceSeries } from './series';

/** The mean size of the smaller nine tenths of normal values, in sigmas. */
const TYPICAL_SIZE = 0.657;
/** Short sessions share their errors for hours, so those next to each other agree too well. */
const INDEPENDENT_AFTER_S = 6 * HOUR_S;
/** Fewer changes than this say nothing about the noise. */
const LEAST_CHANGES = 4;
/** Second differences miss some of the slow noise. */
const BEND_ALLOWANCE = 1.15;
/** No antenna's position is known better than this. */
export const LEAST_NOISE_MM: ByComponent = { east: 0.7, north: 0.7, up: 1.5 };

/** `curving` also looks through a rate that changes, but takes a step for more of the noise. */
type Course = 'steady' | 'curving';

function differences(values: Float64Array, lag: number): Float64Array {
  return values.subarray(lag).map((later, i) => later - values[i]);
}

function scaleAtLag(
  offsetMm: Float64Array,
  sigmaMm: Float64Array,
  lag: number,
  course: Course,
): number {
  const changes = differences(offsetMm, lag).map(
    (change, i) => change / Math.hypot(sigmaMm[i], sigmaMm[i + lag]),
  );
  if (changes.length < LEAST_CHANGES) return lag === 1 ? 1 : 0;
  const bends = course === 'curving' ? differences(changes, lag) : new Float64Array();
  // The second differences of white noise are √3 times its first.
  const ofBends = bends.length < 2 * LEAST_CHANGES ? Infinity : typicalChange(bends) / Math.sqrt(3);
  const scale = Math.min(typicalChange(changes), BEND_ALLOWANCE * ofBends) / TYPICAL_SIZE;
  return cautiousScale(scale ** 2 * changes.length, changes.length);
}

/**
 * The factor on the stated sigmas that the changes among the latest `count` solutions call for.
 * A steady rate, a step and a few strays leave it alone.
 */
export function noiseScale(whole: Series, count: number, course: Course = 'steady'): ByComponent {
  const series = sliceSeries(whole, -count);
  const lag = Math.round(INDEPENDENT_AFTER_S / intervalS(series));
  // A step is in as many changes as the lag is long, and must stay among the largest tenth.
  const lags = lag > 1 && series.time.length >= 10 * lag ? [1, lag] : [1];
  return byComponent((c) =>
    Math.max(...lags.map((one) => scaleAtLag(series.offsetMm[c], series.sigmaMm[c], one, course))),
  );
}

/** The noise of each solution: its stated sigma, but no less than the usual one, times `scale`. */
export function noiseMm(series: Series, scale: ByComponent): ByComponent<Float64Array> {
  return byComponent((c) => {
    const usualMm = median(series.sigmaMm[c]);
    return series.sigmaMm[c].map((sigma) =>
      Math.max(scale[c] * Math.max(sigma, usualMm), LEAST_NOISE_MM[c]),
    );
  });
}
