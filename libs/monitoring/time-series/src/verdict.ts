import type { Analysis, Step } from './analysis';
import type { ByComponent } from './series';

/** Below this many sigmas, an estimate is not shown as movement. */
export const SIGNIFICANT_SIGMAS = 3;

export type Velocity = Pick<Analysis, 'velocity_mm_per_year' | 'uncertainty_mm_per_year'>;

/** The parts of a velocity that stand out from its uncertainty, in mm/yr. The others are zero. */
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
  return significantParts(estimate?.velocity_mm_per_year, estimate?.uncertainty_mm_per_year);
}

export function speedOf(movement: SignificantParts | undefined): number {
  return movement ? Math.hypot(movement.horizontal, movement.up) : 0;
}

/** The speed that a station could have, along its least certain axis, and not be called moving. */
export function unseenSpeed(estimate: Velocity | null | undefined): number | undefined {
  const sigma = estimate?.uncertainty_mm_per_year;
  return sigma ? SIGNIFICANT_SIGMAS * Math.max(sigma.east, sigma.north, sigma.up) : undefined;
}

/** As much of an analysis as says whether, how fast and since when a station has moved. */
export interface MotionSummary extends Velocity, Pick<Analysis, 'first' | 'rate_change'> {
  /** The latest that was detected. */
  last_step: Step | null;
}

export function summariseMotion(analysis: Analysis | undefined): MotionSummary | null {
  if (!analysis) return null;
  return {
    ...analysis,
    last_step: analysis.steps.findLast(({ source }) => source === 'detected') ?? null,
  };
}

/** A change of rate counts: years of rest dilute a recent slide until its mean velocity is nothing. */
export function hasMoved(motion: MotionSummary | null): boolean {
  if (!motion) return false;
  return (
    speedOf(significantVelocity(motion)) > 0 ||
    motion.last_step !== null ||
    motion.rate_change !== null
  );
}
