import { listed } from '@groundshift/diagnostics';
import { DAY_S, type GpsTime, YEAR_S } from '@groundshift/geodesy';
import { mean, range } from 'd3-array';
import { dailyMedians } from '../daily-medians';
import type { Estimate } from '../motion/motion-fit';
import { NoiseFit } from '../motion/noise-fit';
import { noiseFilters } from '../motion/noise-model';
import { findOutliers } from '../motion/outliers';
import { termAt } from '../motion/terms';
import { robustSigma } from '../robust-statistics';
import {
  byComponent,
  type ByComponent,
  filterSeries,
  indexFrom,
  type Series,
  sliceSeries,
} from '../series';
import { type Load, loadAt, remembered } from './load';

/** The usual model of a dam has the water level to the fourth power. */
const HYDROSTATIC_DEGREE = 4;
const MEMORIES_S = { rainfall: [7 * DAY_S, 60 * DAY_S], temperature: [DAY_S, 30 * DAY_S] };
/** A load that is known on fewer of the days would cost the fit too many of them. */
const LEAST_COVERAGE = 0.7;
const LEAST_DAYS_PER_TERM = 8;
/** Over less, the seasons cannot be told from time. */
const LEAST_SEASONAL_SPAN_S = YEAR_S;
const FLICKER_RATIOS = byComponent(() => 0.5);
const MOST_NAMED_LOADS = 3;
const RESPONSE_POINTS = 9;

type Column = (time: GpsTime) => number;

/** How the ground answers one load. */
export interface LoadResponse {
  load: Load;
  /** The displacement at some values of the load, from that at its lowest. Empty for rainfall. */
  curve: (Estimate & { at: number })[];
  /** From the least to the most that the load has caused. */
  rangeMm: ByComponent;
}

export interface LoadFit {
  /** The days on which every load is known, as daily medians. */
  series: Series;
  /** How many of them were fitted. The later ones are predicted. */
  fittedDays: number;
  modelMm: ByComponent<Float64Array>;
  scatterMm: ByComponent;
  responses: LoadResponse[];
  /** Null for a fit of under a year. */
  annualAmplitudeMm: ByComponent | null;
  trendMmPerYear: Estimate;
  /** The mean of what the model leaves in the `lengthS` up to a day. Its sigma includes the model's. */
  residualAt: (index: number, lengthS: number) => Estimate;
  notes: string[];
}

interface LoadTerms {
  load: Load;
  columns: Column[];
  /** The columns' values if the load stood at a value for long. */
  steady?: (value: number) => number[];
  low: number;
  high: number;
}

function termsOf(load: Load, times: Float64Array): LoadTerms {
  const known = times
    .map((time) => loadAt(load, time))
    .filter(Number.isFinite)
    .sort();
  const [low, high] = [known[0], known[known.length - 1]];
  const scaled = (value: number): number => (2 * value - low - high) / (high - low);
  const { kind } = load;
  if (kind === 'rainfall' || kind === 'temperature') {
    const felt = MEMORIES_S[kind].map((memoryS) => remembered(load, memoryS));
    const columns = felt.map(
      (one): Column =>
        (time) =>
          loadAt(one, time),
    );
    const steady = kind === 'temperature' ? (value: number) => felt.map(() => value) : undefined;
    return { load, columns, steady, low, high };
  }
  const powers = range(1, 1 + (kind === 'reservoir' ? HYDROSTATIC_DEGREE : 1));
  return {
    ...{ load, low, high },
    columns: powers.map((power) => (time) => scaled(loadAt(load, time)) ** power),
    steady: (value) => powers.map((power) => scaled(value) ** power),
  };
}

function seasonalColumns(spanS: number): Column[] {
  if (spanS < LEAST_SEASONAL_SPAN_S) return [];
  return [YEAR_S, YEAR_S / 2].flatMap((periodS) =>
    (['cosine', 'sine'] as const).map(
      (kind): Column =>
        (time) =>
          termAt({ kind, periodS }, time),
    ),
  );
}

/** The loads that are known often enough and that vary, and notes on the others. */
function usableTerms(
  loads: readonly Load[],
  times: Float64Array,
): { usable: LoadTerms[]; notes: string[] } {
  const isCovered = (load: Load): boolean =>
    times.filter((time) => Number.isFinite(loadAt(load, time))).length >=
    LEAST_COVERAGE * times.length;
  const terms = loads.filter(isCovered).map((load) => termsOf(load, times));
  const leftOut = (names: string[], cause: string): string[] =>
    names.length > 0 ? [`Left out, for ${cause}: ${listed(names, MOST_NAMED_LOADS)}.`] : [];
  const patchy = loads.filter((load) => terms.every((one) => one.load !== load));
  const constant = terms.filter(({ low, high }) => high === low);
  return {
    usable: terms.filter(({ low, high }) => high > low),
    notes: [
      ...leftOut(
        patchy.map(({ name }) => name),
        `lack of readings on over ${Math.round(100 * (1 - LEAST_COVERAGE))}% of the fitted days`,
      ),
      ...leftOut(
        constant.map(({ load }) => load.name),
        'never changing',
      ),
    ],
  };
}

/** Generalised least squares of the three components on the same columns. */
class Regression {
  private readonly fits: ByComponent<NoiseFit>;
  private readonly scale: ByComponent;

  constructor(
    series: Series,
    readonly columns: readonly Column[],
  ) {
    const filters = noiseFilters(series, FLICKER_RATIOS);
    const values = columns.map((column) => series.time.map(column));
    this.fits = byComponent((c) => new NoiseFit(filters[c], series.offsetMm[c], values));
    this.scale = byComponent((c) => Math.sqrt(this.fits[c].squares / this.fits[c].freedom));
  }

  /** A weighted sum of the coefficients. */
  estimate(weightOf: (column: Column) => number): Estimate {
    const weights = this.columns.map(weightOf);
    const sums = byComponent((c) => this.fits[c].estimate(weights));
    return {
      value: byComponent((c) => sums[c].value),
      sigma: byComponent((c) => sums[c].sigma * this.scale[c]),
    };
  }

  /** What some of the columns add at each time. */
  curve(times: Float64Array, columns = this.columns): ByComponent<Float64Array> {
    const sizes = columns.map((column) => this.estimate((other) => Number(other === column)).value);
    const values = columns.map((column) => times.map(column));
    return byComponent((c) =>
      times.map((_, i) => sizes.reduce((sum, size, k) => sum + size[c] * values[k][i], 0)),
    );
  }
}

function responseOf(regression: Regression, terms: LoadTerms, times: Float64Array): LoadResponse {
  const { load, columns, steady, low, high } = terms;
  const caused = regression.curve(times, columns);
  const curve = range(steady ? RESPONSE_POINTS : 0).map((point) => {
    const at = low + ((high - low) * point) / (RESPONSE_POINTS - 1);
    const [here, lowest] = [at, low].map((value) => steady?.(value) ?? []);
    const weightOf = (column: Column): number => {
      const index = columns.indexOf(column);
      return index < 0 ? 0 : here[index] - lowest[index];
    };
    return { at, ...regression.estimate(weightOf) };
  });
  return {
    load,
    curve,
    rangeMm: byComponent((c) => Math.max(...caused[c]) - Math.min(...caused[c])),
  };
}

/**
 * Fits displacement on loads, seasons and time over the days before `until`, and predicts the rest.
 * With a reservoir this is the hydrostatic, seasonal and time model of dam engineering. A string says
 * why there is no fit.
 */
export function fitLoads(whole: Series, loads: readonly Load[], until: GpsTime): LoadFit | string {
  const days = dailyMedians(whole);
  const { usable, notes } = usableTerms(loads, days.time.subarray(0, indexFrom(days, until) || 1));
  const outliers = findOutliers(days);
  const isKnown = (time: GpsTime): boolean =>
    usable.every(({ load }) => Number.isFinite(loadAt(load, time)));
  const series = filterSeries(days, (time, index) => isKnown(time) && !outliers.has(index));
  const fitted = sliceSeries(series, 0, indexFrom(series, until));
  const fittedDays = fitted.time.length;
  const [first, last] = [fitted.time[0], fitted.time[fittedDays - 1]];
  const trend: Column = (time) => (time - first) / YEAR_S;
  const seasons = seasonalColumns(last - first);
  const columns = [() => 1, trend, ...seasons, ...usable.flatMap((terms) => terms.columns)];
  const needed = LEAST_DAYS_PER_TERM * columns.length;
  if (fittedDays < needed)
    return [
      `The fit needs ${needed} days with solutions and loads, and has ${fittedDays}.`,
      ...notes,
    ].join(' ');
  if (usable.length === 0 && seasons.length === 0)
    return ['Without a load, the fit needs a year of solutions.', ...notes].join(' ');
  if (seasons.length === 0) notes.push('Under a year is fitted, so the model has no seasons.');
  if (!isKnown(days.time[days.time.length - 1]))
    notes.push('The latest solutions lack readings of a load.');

  const regression = new Regression(fitted, columns);
  const modelMm = regression.curve(series.time);
  const leftMm = byComponent((c) => series.offsetMm[c].map((value, i) => value - modelMm[c][i]));
  const startOf = (index: number, lengthS: number): number =>
    indexFrom(series, series.time[index] - lengthS + 1);
  const meanLeft = (c: keyof ByComponent, index: number, lengthS: number): number =>
    mean(leftMm[c].subarray(startOf(index, lengthS), index + 1)) ?? 0;
  const scatterMm = byComponent((c) => robustSigma(leftMm[c].subarray(0, fittedDays)));
  const usualMm = new Map<number, ByComponent>();
  const annual = seasons
    .slice(0, 2)
    .map((one) => regression.estimate((column) => Number(column === one)).value);
  return {
    ...{ series, fittedDays, modelMm, scatterMm, notes },
    responses: usable.map((terms) => responseOf(regression, terms, fitted.time)),
    annualAmplitudeMm:
      seasons.length > 0 ? byComponent((c) => Math.hypot(annual[0][c], annual[1][c])) : null,
    trendMmPerYear: regression.estimate((column) => Number(column === trend)),
    residualAt(index, lengthS) {
      const times = series.time.subarray(startOf(index, lengthS), index + 1);
      // Such means scatter in the fitted days by all the slow noise that the site has.
      const usual =
        usualMm.get(lengthS) ??
        byComponent((c) =>
          Math.sqrt(mean(range(fittedDays), (i) => meanLeft(c, i, lengthS) ** 2) ?? 0),
        );
      usualMm.set(lengthS, usual);
      const centre = (column: Column): number => mean(fitted.time, column) ?? 0;
      const model = regression.estimate(
        (column) => (mean(times, column) ?? 0) - centre(column),
      ).sigma;
      return {
        value: byComponent((c) => meanLeft(c, index, lengthS)),
        sigma: byComponent((c) =>
          Math.hypot(Math.max(usual[c], scatterMm[c] / Math.sqrt(times.length)), model[c]),
        ),
      };
    },
  };
}
