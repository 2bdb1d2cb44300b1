import { DAY_S, formatGpsTime, type GpsTime, YEAR_S } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import type { Analysis, RateChange, Step } from './analysis';
import { type AnalysedSeries, courseFromDatum, timeOf } from './datum';
import { type EdgeStep, findEdgeSteps } from './edge-steps';
import { isFalseStep } from './false-steps';
import { type KnownStep, unexplained } from './known-steps';
import { midasVelocity, type MidasVelocity, type Velocity } from './midas';
import { MOST_EVENTS } from './motion/event-search';
import { fitMotion, type Motion } from './motion/motion';
import type { Estimate, MotionFit } from './motion/motion-fit';
import type { MotionEvent, Term } from './motion/terms';
import { findMotionAtTwoScales } from './motion/two-scales';
import { paceOf } from './pace/pace';
import { robustSigma } from './robust-statistics';
import { byComponent, type ByComponent, indexFrom, type Series } from './series';
import { sessionMovement } from './session-movement';

/** Draws a semi-annual cycle smoothly. */
const TREND_SPACING_S = 10 * DAY_S;
/** With more of its slopes across steps than this, the median of MIDAS shifts noticeably. */
const MOST_SPANNING_SHARE = 0.25;

/** To the micrometre, which keeps stored and printed analyses short. */
function rounded(values: ByComponent): ByComponent {
  return byComponent((component) => Math.round(values[component] * 1000) / 1000 + 0);
}

function dated(time: GpsTime): { date: string; time: string } {
  const text = formatGpsTime(time);
  return { date: text.slice(0, 10), time: text };
}

function describeEdge({ time, value, sigma, confirmed }: EdgeStep): Step {
  return {
    ...dated(time),
    source: 'detected',
    note: confirmed
      ? ''
      : 'It is far beyond the noise, and awaits confirmation by later solutions.',
    size_mm: rounded(value),
    uncertainty_mm: rounded(sigma),
    reversed: false,
    confirmed,
  };
}

function describeDeparture(late?: EdgeStep): Analysis['awaiting_confirmation'] {
  if (!late || late.confirmed) return null;
  return {
    time: formatGpsTime(late.time),
    solutions: late.solutions,
    size_mm: rounded(late.value),
    uncertainty_mm: rounded(late.sigma),
  };
}

function describeSteps(
  knownSteps: readonly KnownStep[],
  edges: readonly EdgeStep[],
  motion?: Motion,
): Step[] {
  const sized = (term?: MotionEvent): Pick<Step, 'size_mm' | 'uncertainty_mm'> => {
    const fit = term && motion?.recentFit.terms.includes(term) ? motion.recentFit : motion?.fit;
    const size = term && fit?.sizeOf(term);
    if (!size) return { size_mm: null, uncertainty_mm: null };
    return { size_mm: rounded(size.value), uncertainty_mm: rounded(size.sigma) };
  };
  const known = knownSteps.map(({ time, source, note }, index): Step => {
    const repeats = knownSteps.findIndex((step) => step.time === time) < index;
    const term = repeats ? undefined : motion?.known.find((step) => step.time === time);
    return { ...dated(time), source, note, ...sized(term), reversed: false, confirmed: true };
  });
  const detected = (motion?.detected ?? [])
    .filter((event) => event.kind === 'step')
    .map((event): Step => {
      const reversed = motion?.reversed.has(event) ?? false;
      const note = reversed
        ? 'The station returned within months, as after snow on an antenna.'
        : '';
      return {
        ...dated(event.time),
        source: 'detected',
        note,
        ...sized(event),
        reversed,
        confirmed: true,
      };
    });
  return [...known, ...detected, ...edges.map(describeEdge)].sort((a, b) =>
    a.time.localeCompare(b.time),
  );
}

function latestRateChange({ fit, detected }: Motion): RateChange | null {
  const latest = detected.findLast((event) => event.kind === 'ramp');
  if (!latest) return null;
  const after = fit.estimate((term) => Number(term.kind === 'ramp')).value;
  const change = fit.sizeOf(latest);
  return {
    ...dated(latest.time),
    before_mm_per_year: rounded(byComponent((c) => after[c] - change.value[c])),
    after_mm_per_year: rounded(after),
    uncertainty_mm_per_year: rounded(change.sigma),
  };
}

function hasPeriod(term: Term, periodS: number): boolean {
  return 'periodS' in term && term.periodS === periodS;
}

function seasonalTerms(fit: MotionFit): Analysis['seasonal'] {
  if (!fit.terms.some((term) => hasPeriod(term, YEAR_S))) return null;
  const [annual, semiannual] = [YEAR_S, YEAR_S / 2].map((periodS) => {
    const [cosine, sine] = fit.terms
      .filter((term) => hasPeriod(term, periodS))
      .map((term) => fit.sizeOf(term));
    const peakCycles = byComponent(
      (c) => (Math.atan2(sine.value[c], cosine.value[c]) / (2 * Math.PI) + 1) % 1,
    );
    return {
      amplitude_mm: rounded(byComponent((c) => Math.hypot(cosine.value[c], sine.value[c]))),
      uncertainty_mm: rounded(byComponent((c) => Math.max(cosine.sigma[c], sine.sigma[c]))),
      peak_day: rounded(byComponent((c) => (peakCycles[c] * periodS) / DAY_S)),
    };
  });
  return { annual, semiannual };
}

function trendLine({ fit, known, detected }: Motion): Analysis['trend'] {
  const offsetAt = fit.curve((term) => !('periodS' in term) || term.periodS > DAY_S);
  const [first, last] = [fit.series.time[0], fit.series.time[fit.series.time.length - 1]];
  const spacingS = fit.terms.some((term) => hasPeriod(term, YEAR_S)) ? TREND_SPACING_S : Infinity;
  const times = [last];
  for (let time = first; time < last; time += spacingS) times.push(time);
  const points = times.map((time) => ({ time, offsetMm: offsetAt(time) }));
  for (const { kind, time } of [...known, ...detected]) {
    if (kind === 'step') points.push({ time, offsetMm: offsetAt(time - 1) });
    points.push({ time, offsetMm: offsetAt(time) });
  }
  return points
    .sort((a, b) => a.time - b.time)
    .map(({ time, offsetMm }) => ({ time: formatGpsTime(time), offset_mm: rounded(offsetMm) }));
}

/** An outlier is a solution that later ones have disowned, so none lies after `disownedBefore`. */
function describeResiduals(
  { fit, recentFit, outliers }: Motion,
  disownedBefore: GpsTime,
): Pick<Analysis, 'scatter_mm' | 'outliers'> {
  const [overallAt, recentAt] = [fit.curve(), recentFit.curve()];
  const { time: recentTime, offsetMm: recentMm } = recentFit.series;
  const fitted = Array.from(recentTime, recentAt);
  const scatterMm = byComponent((c) =>
    robustSigma(recentMm[c].map((value, i) => value - fitted[i][c])),
  );
  return {
    scatter_mm: rounded(scatterMm),
    outliers: outliers
      .filter(({ time }) => time < Math.min(disownedBefore, recentTime[recentTime.length - 1]))
      .map(({ time, offsetMm }) => {
        const expectedMm = time < recentTime[0] ? overallAt(time) : recentAt(time);
        const residualMm = byComponent((c) => offsetMm[c] - expectedMm[c]);
        return { time: formatGpsTime(time), residual_mm: rounded(residualMm) };
      }),
  };
}

function describeDisplacement(
  analysed: AnalysedSeries,
): Pick<Analysis, 'datum_mm' | 'displacement_mm' | 'displacement_uncertainty_mm'> {
  const course = courseFromDatum(analysed);
  const isKnown = course && (course.time.length > 1 || analysed.movements?.length);
  const latest = isKnown ? course.at(course.time.length - 1) : undefined;
  return {
    datum_mm: course ? rounded(course.levelMm) : null,
    displacement_mm: latest ? rounded(latest.value) : null,
    displacement_uncertainty_mm: latest ? rounded(latest.sigma) : null,
  };
}

function cautions(motion: Motion, midas?: MidasVelocity): string[] {
  const notes: string[] = [];
  const steps = motion.detected.filter((e) => e.kind === 'step' && !motion.reversed.has(e));
  const pairs = midas?.pairs ?? [];
  const spanning = pairs.filter(([a, b]) => steps.some(({ time }) => a < time && time <= b));
  if (spanning.length > MOST_SPANNING_SHARE * pairs.length) {
    notes.push(
      `${Math.round((100 * spanning.length) / pairs.length)}% of the MIDAS slopes span a detected ` +
        'step. Enter the real steps as known ones, or use the fitted velocity.',
    );
  }
  if (motion.detected.some((event) => event.kind === 'ramp')) {
    notes.push('The rate has changed, so the velocity of the whole span is not the present one.');
  }
  if (motion.detected.length >= MOST_EVENTS) {
    notes.push(
      `The search stopped at ${MOST_EVENTS} steps and changes of rate; there may be more.`,
    );
  }
  return notes;
}

function velocityOf({ value, sigma }: Estimate): Velocity {
  return { mmPerYear: value, uncertaintyMmPerYear: sigma };
}

/** The robust trend beside the given steps. Undefined for too few solutions. */
export function robustTrend(series: Series, stepTimes: readonly GpsTime[]): Velocity | undefined {
  const fit = fitMotion(series, stepTimes, 'cautious');
  return fit && velocityOf(fit.meanRate());
}

/** The size of a step at the start of a session, whether or not it stands out from the noise. */
export function stepSize(
  series: Series,
  time: GpsTime,
  otherStepTimes: readonly GpsTime[],
): Estimate | undefined {
  const step: MotionEvent = { kind: 'step', time };
  return fitMotion(series, otherStepTimes, 'likely', [step])?.sizeOf(step);
}

/** Velocity, cycles, steps, changes of rate and outliers of a series of any length. */
export function analyseSeries(
  series: Series,
  knownSteps: readonly KnownStep[] = [],
  allMovements: readonly Movement[] = [],
): Analysis {
  const count = series.time.length;
  const stepTimes = knownSteps.map((step) => step.time);
  const movements = unexplained(allMovements, stepTimes);
  const edges = findEdgeSteps(series, stepTimes, movements);
  const motion = findMotionAtTwoScales(edges.middle, stepTimes);
  const isFitted = ({ time }: EdgeStep): boolean =>
    motion?.detected.some(
      (event) =>
        event.kind === 'step' && indexFrom(series, event.time) >= indexFrom(series, time) - 1,
    ) ?? false;
  const late = edges.late && (edges.late.far || !isFitted(edges.late)) ? edges.late : undefined;
  const farEdges = [edges.early, late].flatMap((edge) => (edge?.far ? edge : []));
  const lastMovement = movements.at(-1);
  const fitted = motion && velocityOf(motion.rate);
  const midas = midasVelocity(series, stepTimes);
  const velocity = midas ?? fitted;
  const steps = describeSteps(knownSteps, farEdges, motion).filter(
    ({ source, time, size_mm }) =>
      source !== 'detected' || !size_mm || !isFalseStep(series, timeOf(time), size_mm),
  );
  const residuals = motion
    ? describeResiduals(motion, late?.time ?? Infinity)
    : { scatter_mm: null, outliers: [] };
  const analysed = { series, analysis: { steps, scatter_mm: residuals.scatter_mm }, movements };
  return {
    solutions: count,
    first: count > 0 ? formatGpsTime(series.time[0]) : null,
    last: count > 0 ? formatGpsTime(series.time[count - 1]) : null,
    method: midas ? 'midas' : fitted ? 'robust-trend' : null,
    velocity_mm_per_year: velocity ? rounded(velocity.mmPerYear) : null,
    uncertainty_mm_per_year: velocity ? rounded(velocity.uncertaintyMmPerYear) : null,
    pairs: midas?.pairs.length ?? null,
    fitted_velocity_mm_per_year: fitted ? rounded(fitted.mmPerYear) : null,
    seasonal: motion ? seasonalTerms(motion.fit) : null,
    ...describeDisplacement(analysed),
    ...paceOf(analysed),
    steps,
    rate_change: motion ? latestRateChange(motion) : null,
    awaiting_confirmation: describeDeparture(late),
    last_movement: lastMovement ? sessionMovement(lastMovement) : null,
    ...residuals,
    trend: motion ? trendLine(motion) : [],
    notes: motion
      ? cautions(motion, midas)
      : ['A velocity needs three solutions, and one more for each known step.'],
  };
}
