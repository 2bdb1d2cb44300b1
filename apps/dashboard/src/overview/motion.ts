import type { VelocityView } from '@groundshift/contracts';
import { describeMovement, describeStep, moment, movementOf, speedOf } from '@groundshift/report';

/** Whether a station has a significant velocity, or has been seen to jump or to change its rate. */
export function hasMoved(velocity: VelocityView | null): boolean {
  if (!velocity) return false;
  return (
    speedOf(movementOf(velocity)) > 0 ||
    velocity.last_step !== null ||
    velocity.rate_change !== null
  );
}

/** How fast and since when: `sinking 12.0 mm/yr since 2021-01-01; step of 9.8 mm NE on 2021-03-04`. */
export function describeMotion(velocity: VelocityView | null): string {
  const movement = movementOf(velocity);
  if (!velocity || !hasMoved(velocity)) return describeMovement(movement);
  const { first, last_step: step, rate_change: change } = velocity;
  const since = first ? ` since ${first.slice(0, 10)}` : '';
  return [
    speedOf(movement) > 0 && describeMovement(movement) + since,
    change && `rate changed on ${change.date}`,
    step && `${describeStep(step)} on ${moment(step.time)}`,
  ]
    .filter(Boolean)
    .join('; ');
}
