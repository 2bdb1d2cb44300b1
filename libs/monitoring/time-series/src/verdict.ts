import { DAY_S, formatGpsTime, type GpsTime, YEAR_S } from '@groundshift/geodesy';
import type { SolutionStatus } from '@groundshift/solutions';
import { type Analysis, type MotionSummary, motionSummarySchema } from './analysis';
import { timeOf } from './datum';
import { STEP_SOLUTIONS } from './motion/event-test';
import { type ByComponent, COMPONENTS } from './series';

/** Below this many sigmas, an estimate is not shown as movement. */
export const SIGNIFICANT_SIGMAS = 3;

/** The recent rate is tried anew with every solution, so it must stand out further. */
const RECENT_RATE_SIGMAS = 5;
/** Over less, the daily cycle of short sessions passes for thousands of millimetres a year. */
const LEAST_VELOCITY_SPAN_S = 2 * DAY_S;

export type Velocity = Pick<Analysis, 'velocity_mm_per_year' | 'uncertainty_mm_per_year'> &
  Partial<Pick<Analysis, 'first' | 'last'>>;

/** Whether there is a velocity that means something. */
export function hasVelocity(estimate: Velocity | null | undefined): boolean {
  if (!estimate?.velocity_mm_per_year) return false;
  const { first, last } = estimate;
  return !first || !last || timeOf(last) - timeOf(first) >= LEAST_VELOCITY_SPAN_S;
}

/** The parts of a velocity or a displacement that stand out from their uncertainty. The others are zero. */
export interface SignificantParts {
  east: number;
  north: number;
  horizontal: number;
  up: number;
}

export function isSignificant(value: number, sigma: number): boolean {
  return Math.abs(value) > SIGNIFICANT_SIGMAS * sigma;
}

export function significantParts(
  value?: ByComponent | null,
  sigma?: ByComponent | null,
): SignificantParts | undefined {
  if (!value || !sigma) return undefined;
  const slides = isSignificant(value.east, sigma.east) || isSignificant(value.north, sigma.north);
  const [east, north] = slides ? [value.east, value.north] : [0, 0];
  const up = isSignificant(value.up, sigma.up) ? value.up : 0;
  return { east, north, horizontal: Math.hypot(east, north), up };
}

/** Undefined when there is no velocity yet, which is not the same as rest. */
export function significantVelocity(
  estimate: Velocity | null | undefined,
): SignificantParts | undefined {
  if (!hasVelocity(estimate)) return undefined;
  return significantParts(estimate?.velocity_mm_per_year, estimate?.uncertainty_mm_per_year);
}

export function speedOf(movement: SignificantParts | undefined): number {
  return movement ? Math.hypot(movement.horizontal, movement.up) : 0;
}

/** The speed that a station could have, along its least certain axis, and not be called moving. */
export function unseenSpeed(estimate: Velocity | null | undefined): number | undefined {
  const sigma = estimate?.uncertainty_mm_per_year;
  return sigma && hasVelocity(estimate)
    ? SIGNIFICANT_SIGMAS * Math.max(sigma.east, sigma.north, sigma.up)
    : undefined;
}

export function summariseMotion(analysis: Analysis): MotionSummary;
export function summariseMotion(analysis: Analysis | undefined): MotionSummary | null;
export function summariseMotion(analysis: Analysis | undefined): MotionSummary | null {
  if (!analysis) return null;
  const last_step = analysis.steps.findLast(({ source }) => source === 'detected') ?? null;
  const whole: Record<string, unknown> = { ...analysis, last_step };
  const fields = Object.keys(motionSummarySchema.shape).map((name) => [name, whole[name]]);
  return Object.fromEntries(fields) as MotionSummary;
}

/** In mm/day. Undefined unless it stands out, and rests on more than an unconfirmed solution. */
export function presentRate(motion: MotionSummary | null): SignificantParts | undefined {
  const { recent_rate_mm_per_day: value, recent_rate_uncertainty_mm_per_day: sigma } = motion ?? {};
  if (!motion || !value || !sigma || motion.awaiting_confirmation?.solutions === 1)
    return undefined;
  const standsOut = COMPONENTS.some((c) => Math.abs(value[c]) > RECENT_RATE_SIGMAS * sigma[c]);
  return standsOut || motion.accelerating ? significantParts(value, sigma) : undefined;
}

/** Whether the velocity of the whole span is not the present one. */
export function hasRateChanged(motion: MotionSummary): boolean {
  if (motion.rate_change || motion.accelerating) return true;
  const { recent_rate_mm_per_day: now, recent_rate_uncertainty_mm_per_day: sigma } = motion;
  const usual = motion.velocity_mm_per_year;
  if (!now || !sigma || !presentRate(motion)) return false;
  if (!usual || !hasVelocity(motion)) return true;
  return COMPONENTS.some((c) => isSignificant(now[c] - (usual[c] * DAY_S) / YEAR_S, sigma[c]));
}

/** A change of rate counts: years of rest dilute a recent slide until its mean velocity is nothing. */
export function hasMoved(motion: MotionSummary | null): boolean {
  if (!motion) return false;
  return (
    speedOf(significantVelocity(motion)) + speedOf(presentRate(motion)) > 0 ||
    Boolean(motion.last_step ?? motion.last_movement ?? motion.rate_change)
  );
}

export const MOTION_STATES = ['moving', 'awaiting-confirmation', 'unknown', 'still'] as const;
export type MotionState = (typeof MOTION_STATES)[number];

/** What is known of a station beside its analysis. */
export interface Circumstances {
  /** Its best solution of the last session in which it had data. */
  latest?: { start: GpsTime; status: SolutionStatus };
  /** The start of the network's last session. */
  lastSession?: GpsTime;
  /** Whether a rule on movement has an active alarm at it. */
  alarmed?: boolean;
}

/** Why it is not known whether a station is at rest now. Null if it is known. */
export function whyUnjudged(
  motion: MotionSummary | null,
  { latest, lastSession = -Infinity }: Circumstances,
): string | null {
  if (!latest) return 'It has never been solved.';
  if (latest.start < lastSession) {
    const start = formatGpsTime(latest.start).slice(0, 16).replace('T', ' ');
    return `It has no solution since the session of ${start.replace(' 00:00', '')}.`;
  }
  if (latest.status !== 'fixed') return `Its latest solution is ${latest.status}.`;
  return (motion?.solutions ?? 0) < STEP_SOLUTIONS ? 'It has fewer than three solutions.' : null;
}

/** `still` only if the latest session shows it. */
export function motionState(motion: MotionSummary | null, known: Circumstances): MotionState {
  if (known.alarmed || hasMoved(motion)) return 'moving';
  if (motion?.awaiting_confirmation) return 'awaiting-confirmation';
  return whyUnjudged(motion, known) === null ? 'still' : 'unknown';
}

/** Higher for a station that deserves to be named first. */
export function urgencyOf(motion: MotionSummary | null): number {
  const distanceMm = speedOf(
    significantParts(motion?.displacement_mm, motion?.displacement_uncertainty_mm),
  );
  // What a station would add in a month counts as much as what it has done.
  const comingMm = 30 * speedOf(presentRate(motion)) + speedOf(significantVelocity(motion)) / 12;
  return (motion?.failure_forecast ? 1e6 : 0) + distanceMm + comingMm;
}
