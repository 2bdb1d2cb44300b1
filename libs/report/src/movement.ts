import type { Analysis } from '@groundshift/time-series';

/** Below this many sigmas, an estimate is not shown as movement. */
export const SIGNIFICANT_SIGMAS = 3;

export type Velocity = Pick<Analysis, 'velocity_mm_per_year' | 'uncertainty_mm_per_year'>;

/** The parts of a velocity that stand out from its uncertainty, in mm/yr. The others are zero. */
export interface Movement {
  east: number;
  north: number;
  horizontal: number;
  up: number;
}

export function isSignificant(value: number, sigma: number): boolean {
  return Math.abs(value) > SIGNIFICANT_SIGMAS * sigma;
}

/** Undefined when there is no velocity yet, which is not the same as rest. */
export function movementOf(estimate: Velocity | undefined): Movement | undefined {
  const velocity = estimate?.velocity_mm_per_year;
  const sigma = estimate?.uncertainty_mm_per_year;
  if (!velocity || !sigma) return undefined;
  const slides =
    isSignificant(velocity.east, sigma.east) || isSignificant(velocity.north, sigma.north);
  const [east, north] = slides ? [velocity.east, velocity.north] : [0, 0];
  const up = isSignificant(velocity.up, sigma.up) ? velocity.up : 0;
  return { east, north, horizontal: Math.hypot(east, north), up };
}

export function speedOf(movement: Movement | undefined): number {
  return movement ? Math.hypot(movement.horizontal, movement.up) : 0;
}

const BEARINGS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

const rate = (mmPerYear: number): string =>
  `${Math.abs(mmPerYear).toFixed(Math.abs(mmPerYear) < 100 ? 1 : 0)} mm/yr`;

/** Such as `sinking 12.0 mm/yr, moving NE 4.1 mm/yr`. */
export function describeMovement(movement: Movement | undefined): string {
  if (!movement) return 'no velocity yet';
  const { east, north, horizontal, up } = movement;
  const bearing = BEARINGS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)));
  const parts = [
    up !== 0 && `${up < 0 ? 'sinking' : 'rising'} ${rate(up)}`,
    horizontal !== 0 && `moving ${bearing} ${rate(horizontal)}`,
  ];
  return parts.filter(Boolean).join(', ') || 'no significant velocity';
}
