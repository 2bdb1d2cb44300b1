import {
  hasMoved,
  type MotionSummary,
  type SignificantParts,
  significantVelocity,
  significantParts,
  speedOf,
  type Step,
  unseenSpeed,
} from '@groundshift/time-series';
import { moment } from './wording';

const BEARINGS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

const bearing = (east: number, north: number): string | undefined =>
  BEARINGS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)));

export const rate = (mmPerYear: number): string =>
  `${Math.abs(mmPerYear).toFixed(Math.abs(mmPerYear) < 100 ? 1 : 0)} mm/yr`;

/** Such as `sinking 12.0 mm/yr, moving NE 4.1 mm/yr`. */
export function describeMovement(movement: SignificantParts | undefined): string {
  if (!movement) return 'no velocity yet';
  const { east, north, horizontal, up } = movement;
  const parts = [
    up !== 0 && `${up < 0 ? 'sinking' : 'rising'} ${rate(up)}`,
    horizontal !== 0 && `moving ${bearing(east, north)} ${rate(horizontal)}`,
  ];
  return parts.filter(Boolean).join(', ') || 'no significant velocity';
}

/** Such as `step of 9.8 mm NE and 4.0 mm down`, of the parts that are significant. */
export function describeStep({ size_mm, uncertainty_mm }: Step): string {
  const size = significantParts(size_mm, uncertainty_mm);
  if (!size || speedOf(size) === 0) return 'step';
  const { east, north, horizontal, up } = size;
  const parts = [
    horizontal !== 0 && `${horizontal.toFixed(1)} mm ${bearing(east, north)}`,
    up !== 0 && `${Math.abs(up).toFixed(1)} mm ${up < 0 ? 'down' : 'up'}`,
  ];
  return `step of ${parts.filter(Boolean).join(' and ')}`;
}

function describeRate(motion: MotionSummary): string | false {
  const { first, rate_change: change } = motion;
  if (change) {
    const now = significantVelocity({
      velocity_mm_per_year: change.after_mm_per_year,
      uncertainty_mm_per_year: change.uncertainty_mm_per_year,
    });
    return `${describeMovement(now)} since its rate changed on ${change.date}`;
  }
  const movement = significantVelocity(motion);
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
