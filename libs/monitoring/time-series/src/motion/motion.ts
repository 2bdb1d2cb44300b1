import type { GpsTime } from '@groundshift/geodesy';
import { withoutTouched } from '../known-steps';
import {
  byComponent,
  filterSeries,
  indexFrom,
  pointAt,
  type ByComponent,
  type Series,
  type SeriesPoint,
} from '../series';
import { searchEvents } from './event-search';
import { EventTest } from './event-test';
import { type Estimate, MotionFit } from './motion-fit';
import type { NoiseFilter } from './noise-filter';
import { estimateNoise, type NoiseEstimate, noiseFilters } from './noise-model';
import { findOutliers } from './outliers';
import { reversedSteps } from './reversed-steps';
import { shortTermScale } from './sigma-scale';
import { steadyTerms, type MotionEvent, type Term } from './terms';

/** The first search, whose events are only kept out of the noise, assumes an even mix. */
const FIRST_FLICKER_RATIOS = byComponent(() => 0.5);

export interface Motion {
  fit: MotionFit;
  /** The mean rate in mm/yr. */
  rate: Estimate;
  /** The known steps that have solutions of their own on both sides. */
  known: MotionEvent[];
  /** Ascending in time. */
  detected: MotionEvent[];
  /** The detected steps that later ones undo. */
  reversed: Set<MotionEvent>;
  outliers: SeriesPoint[];
  /** The fit of the latest solutions one by one. It is `fit`, unless that is of daily medians. */
  recentFit: MotionFit;
}

interface Groundwork extends Pick<Motion, 'known' | 'outliers'> {
  series: Series;
  terms: Term[];
}

/** Sets outliers aside and lists the terms. Undefined unless a solution is left over to check them. */
function prepare(whole: Series, stepTimes: readonly GpsTime[]): Groundwork | undefined {
  const untouched = withoutTouched(whole, stepTimes);
  const flagged = findOutliers(untouched);
  const series = filterSeries(untouched, (_, index) => !flagged.has(index));
  const lastStepBefore = new Map(
    stepTimes.toSorted((a, b) => a - b).map((time) => [indexFrom(series, time), time]),
  );
  const known = [...lastStepBefore]
    .filter(([index]) => index > 0 && index < series.time.length)
    .map(([, time]): MotionEvent => ({ kind: 'step', time }));
  const terms = [...steadyTerms(series), ...known];
  if (series.time.length <= terms.length) return undefined;
  const outliers = [...flagged].map((index) => pointAt(untouched, index));
  return { series, terms, known, outliers };
}

/** An event that was found early may be explained by those found later. */
function dropExplained(
  { series, terms }: Pick<Groundwork, 'series' | 'terms'>,
  events: MotionEvent[],
  filters: ByComponent<NoiseFilter>,
  test: EventTest,
): Pick<Motion, 'fit' | 'detected'> {
  const fit = new MotionFit(series, [...terms, ...events], filters);
  const weak = events.findLast((event) => {
    const { value, sigma } = fit.sizeOf(event);
    // The test allows for the estimated scale itself.
    const size = { value, sigma: byComponent((component) => sigma[component] / fit.widening) };
    return !test.passes(event.kind, indexFrom(series, event.time), size, fit.freedom);
  });
  if (!weak) return { fit, detected: events.toSorted((a, b) => a.time - b.time) };
  const others = events.filter((event) => event !== weak);
  return dropExplained({ series, terms }, others, filters, test);
}

/** Fits the motion with the given steps and events and no others. Undefined for too few solutions. */
export function fitMotion(
  whole: Series,
  stepTimes: readonly GpsTime[],
  noise: keyof NoiseEstimate,
  events: MotionEvent[] = [],
): MotionFit | undefined {
  const groundwork = prepare(whole, stepTimes);
  if (!groundwork) return undefined;
  const { series } = groundwork;
  const terms = [...groundwork.terms, ...events];
  return new MotionFit(series, terms, noiseFilters(series, estimateNoise(series, terms)[noise]));
}

/**
 * Fits the motion and looks for further steps and changes of rate. An unmodelled step would pass
 * for flicker noise and hide itself, so the noise is estimated beside the events of a first search.
 */
export function findMotion(whole: Series, stepTimes: readonly GpsTime[]): Motion | undefined {
  const groundwork = prepare(whole, stepTimes);
  if (!groundwork) return undefined;
  const { series, terms, known, outliers } = groundwork;
  const test = new EventTest(series);
  const firstNoise = {
    filters: noiseFilters(series, FIRST_FLICKER_RATIOS),
    scale: byComponent((component) => shortTermScale(series, component)),
    freedom: Number.MAX_SAFE_INTEGER,
  };
  const firstTerms = [...terms, ...searchEvents(series, terms, firstNoise, test)];
  const { likely, cautious } = estimateNoise(series, firstTerms);
  const filters = noiseFilters(series, likely);
  const { scale, freedom } = new MotionFit(series, firstTerms, filters);
  const events = searchEvents(series, terms, { filters, scale, freedom }, test);
  const { fit, detected } = dropExplained(groundwork, events, filters, test);
  const rate = new MotionFit(series, fit.terms, noiseFilters(series, cautious)).meanRate();
  return {
    fit,
    recentFit: fit,
    rate,
    known,
    detected,
    reversed: reversedSteps(fit, detected),
    outliers,
  };
}
