import { median } from '@groundshift/estimation';
import { DAY_S, formatGpsDate, type GpsTime } from '@groundshift/geodesy';
import {
  byComponent,
  COMPONENTS,
  indexFrom,
  MEDIAN_NOISE_FACTOR,
  sliceSeries,
  withoutTouched,
  type ByComponent,
  type Series,
} from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { timeOf, type Evidence, type AnalysedSeries } from '../evidence';
import { levelOf, type Judgement } from '../finding';
import {
  areTrusted,
  describeMovement,
  movementIn,
  type Direction,
  type Movement,
} from '../movement';
import type { RuleOf } from '../rule';

/** The datum is the median of so many solutions, or of a day's if those are more. */
const DATUM_SOLUTIONS = 5;
/** With fewer, one outlier could be the datum. */
const LEAST_DATUM_SOLUTIONS = 3;

type DatumRule = RuleOf<'displacement' | 'differential-settlement' | 'reference-moved'>;

/** From the datum on, less the steps of equipment, with sigmas no smaller than the scatter. */
function groundMovement({ series: whole, analysis }: AnalysedSeries, datum: GpsTime): Series {
  const changes = analysis.steps
    .filter((step) => step.source === 'equipment')
    .map((step) => ({ ...step, time: timeOf(step.time) }));
  const untouched = withoutTouched(
    whole,
    changes.map((change) => change.time),
  );
  const series = sliceSeries(untouched, indexFrom(untouched, datum));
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

function datumLevel(start: Series): { offsetMm: ByComponent; sigmaMm: ByComponent } {
  // Solutions of one day share their errors, so more of them do not make the datum surer.
  const independent = Math.min(start.time.length, DATUM_SOLUTIONS);
  return {
    offsetMm: byComponent((component) => median(start.offsetMm[component])),
    sigmaMm: byComponent(
      (component) =>
        (MEDIAN_NOISE_FACTOR * median(start.sigmaMm[component])) / Math.sqrt(independent),
    ),
  };
}

/** Movement from a datum, which each of the latest solutions must show. */
export function judgeDisplacement(
  rule: DatumRule,
  direction: Direction,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const series = groundMovement(evidence, rule.datum === null ? -Infinity : timeOf(rule.datum));
  const count = series.time.length;
  const wanted = Math.max(DATUM_SOLUTIONS, indexFrom(series, series.time[0] + DAY_S));
  const datumCount = Math.min(wanted, count - rule.confirmations);
  if (datumCount < LEAST_DATUM_SOLUTIONS) return 'undecided';
  const datum = datumLevel(sliceSeries(series, 0, datumCount));
  const movementAt = (index: number): Movement =>
    movementIn(
      direction,
      byComponent((c) => series.offsetMm[c][index] - datum.offsetMm[c]),
      byComponent((c) => Math.hypot(series.sigmaMm[c][index], datum.sigmaMm[c])),
    );
  const latest = Array.from({ length: rule.confirmations }, (_, back) =>
    movementAt(count - 1 - back),
  );
  const sizes = latest.map((movement) => movement.size);
  const found = levelOf(rule, sizes, areTrusted(latest, rule.sigmas), standing);
  if (!found) return 'quiet';
  let first = count - rule.confirmations;
  while (first > 0 && movementAt(first - 1).size >= found.threshold) first--;
  const typical = latest.toSorted((a, b) => a.size - b.size)[latest.length >> 1];
  return {
    ...found,
    value: typical.size,
    uncertainty: typical.sigma,
    since: series.time[first],
    message: `${evidence.name} has moved ${describeMovement(typical, 'mm')} since ${formatGpsDate(series.time[0])}.`,
  };
}
