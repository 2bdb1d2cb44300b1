import type { Analysis, Step } from '@groundshift/time-series';
import {
  describeMovement,
  describeStep,
  movementOf,
  rate,
  speedOf,
  unseenSpeed,
  type Velocity,
} from './movement';
import { moment } from './wording';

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
    speedOf(movementOf(motion)) > 0 || motion.last_step !== null || motion.rate_change !== null
  );
}

function describeRate(motion: MotionSummary): string | false {
  const { first, rate_change: change } = motion;
  if (change) {
    const now = movementOf({
      velocity_mm_per_year: change.after_mm_per_year,
      uncertainty_mm_per_year: change.uncertainty_mm_per_year,
    });
    return `${describeMovement(now)} since its rate changed on ${change.date}`;
  }
  const movement = movementOf(motion);
  return speedOf(movement) > 0 && `${describeMovement(movement)} since ${first?.slice(0, 10)}`;
}

/** Such as `sinking 12.0 mm/yr since 2021-01-01; step of 9.8 mm NE on 2021-03-04`. */
export function describeMotion(motion: MotionSummary | null): string {
  if (!motion || !hasMoved(motion)) {
    const unseen = unseenSpeed(motion);
    return unseen === undefined
      ? describeMovement(undefined)
      : `no movement found; up to ${rate(unseen)} could go unseen`;
  }
  const step = motion.last_step;
  return [describeRate(motion), step && `${describeStep(step)} on ${moment(step.time)}`]
    .filter(Boolean)
    .join('; ');
}
