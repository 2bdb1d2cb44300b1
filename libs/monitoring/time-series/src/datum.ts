import { median } from '@groundshift/estimation';
import { DAY_S, type GpsTime, parseGpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import type { Analysis } from './analysis';
import { withoutTouched } from './known-steps';
import type { Estimate } from './motion/motion-fit';
import { MEDIAN_NOISE_FACTOR } from './robust-statistics';
import {
  byComponent,
  type ByComponent,
  COMPONENTS,
  indexFrom,
  type Series,
  sessionS,
  sliceSeries,
} from './series';
import { movementMm } from './session-movement';

/** The datum is the median of so many solutions, or of a day's if those are more. */
const DATUM_SOLUTIONS = 5;

/** A series with what has been found in it. */
export interface AnalysedSeries {
  series: Series;
  analysis: Pick<Analysis, 'steps' | 'scatter_mm'>;
  /** Within sessions, without those that a known step explains. */
  movements?: readonly Movement[];
}

/** A station's displacement from its datum. */
export interface Course {
  /** Of the solutions from the datum's date on. */
  time: Float64Array;
  /** How many of them make the datum. */
  datumSolutions: number;
  /** The datum, from the series' origin. */
  levelMm: ByComponent;
  at: (index: number) => Estimate;
}

/** Reads a time that an analysis or a validated rule holds. */
export function timeOf(text: string): GpsTime {
  const time = parseGpsTime(text);
  if (time === undefined) throw new RangeError(`Not a GPS time: ${text}`);
  return time;
}

/** From a date on, less the steps of equipment, with sigmas no smaller than the scatter. */
export function groundMovement(
  { series: whole, analysis }: AnalysedSeries,
  from = -Infinity,
): Series {
  const changes = analysis.steps
    .filter((step) => step.source === 'equipment')
    .map((step) => ({ ...step, time: timeOf(step.time) }));
  const untouched = withoutTouched(
    whole,
    changes.map((change) => change.time),
  );
  const series = sliceSeries(untouched, indexFrom(untouched, from));
  const offsetMm = byComponent((component) => series.offsetMm[component].slice());
  const sigmaMm = byComponent((component) =>
    series.sigmaMm[component].map((sigma) =>
      Math.max(sigma, analysis.scatter_mm?.[component] ?? 0),
    ),
  );
  for (const { time, size_mm, uncertainty_mm } of changes) {
    if (!size_mm || !uncertainty_mm || time <= series.time[0]) continue;
    for (const component of COMPONENTS) {
      for (let i = indexFrom(series, time); i < series.time.length; i++) {
        offsetMm[component][i] -= size_mm[component];
        sigmaMm[component][i] = Math.hypot(sigmaMm[component][i], uncertainty_mm[component]);
      }
    }
  }
  return { time: series.time, offsetMm, sigmaMm };
}

/** How much of a movement is in the solution of the session around `time`. */
function shareIn({ kind, time: start, end }: Movement, time: GpsTime, halfS: number): number {
  if (start >= time + halfS) return 0;
  // A session with creep is solved for the middle of it.
  return kind === 'creep' && end > time - halfS ? 0.5 : 1;
}

/** Where the station stood before the movements that its first sessions hold. */
function datumLevel(start: Series, movements: readonly Movement[], halfS: number): Estimate {
  // Solutions of one day share their errors, so more of them do not make the datum surer.
  const independent = Math.min(start.time.length, DATUM_SOLUTIONS);
  const movedMm = (time: GpsTime, c: (typeof COMPONENTS)[number]): number =>
    movements.reduce((sum, one) => sum + shareIn(one, time, halfS) * movementMm(one).value[c], 0);
  return {
    value: byComponent((c) =>
      median(start.offsetMm[c].map((value, i) => value - movedMm(start.time[i], c))),
    ),
    sigma: byComponent(
      (c) => (MEDIAN_NOISE_FACTOR * median(start.sigmaMm[c])) / Math.sqrt(independent),
    ),
  };
}

/**
 * The displacement from the first solutions at or after `from`. The datum leaves the `spared` latest
 * solutions out where it can, and ends at the first step, or it would follow the ground.
 */
export function courseFromDatum(
  analysed: AnalysedSeries,
  from = -Infinity,
  spared = 1,
): Course | undefined {
  const series = groundMovement(analysed, from);
  const { time } = series;
  if (time.length === 0) return undefined;
  const stepIndices = analysed.analysis.steps
    .filter(({ source, reversed }) => source !== 'equipment' && !reversed)
    .map((step) => indexFrom(series, timeOf(step.time)))
    .filter((index) => index > 0);
  const wanted = Math.max(DATUM_SOLUTIONS, indexFrom(series, time[0] + DAY_S));
  const datumSolutions = Math.max(Math.min(wanted, time.length - spared, ...stepIndices), 1);
  const halfS = sessionS(analysed.series) / 2;
  const early = (analysed.movements ?? []).filter(
    (one) =>
      one.time >= Math.max(from, time[0] - halfS) && one.time < time[datumSolutions - 1] + halfS,
  );
  const datum = datumLevel(sliceSeries(series, 0, datumSolutions), early, halfS);
  // So few solutions say little about their own noise.
  const widening = time.length > DATUM_SOLUTIONS + 1 ? 1 : 1 + 2 / Math.max(time.length - 1, 1);
  return {
    time,
    datumSolutions,
    levelMm: datum.value,
    at: (index) => ({
      value: byComponent((c) => series.offsetMm[c][index] - datum.value[c]),
      sigma: byComponent((c) => widening * Math.hypot(series.sigmaMm[c][index], datum.sigma[c])),
    }),
  };
}
