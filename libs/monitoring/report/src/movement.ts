import type { Analysis, ByComponent, Step } from '@groundshift/time-series';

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

function significantParts(
  value?: ByComponent | null,
  sigma?: ByComponent | null,
): Movement | undefined {
  if (!value || !sigma) return undefined;
  const slides = isSignificant(value.east, sigma.east) || isSignificant(value.north, sigma.north);
  const [east, north] = slides ? [value.east, value.north] : [0, 0];
  const up = isSignificant(value.up, sigma.up) ? value.up : 0;
  return { east, north, horizontal: Math.hypot(east, north), up };
}

/** Undefined when there is no velocity yet, which is not the same as rest. */
export function movementOf(estimate: Velocity | null | undefined): Movement | undefined {
  return significantParts(estimate?.velocity_mm_per_year, estimate?.uncertainty_mm_per_year);
}

export function speedOf(movement: Movement | undefined): number {
  return movement ? Math.hypot(movement.horizontal, movement.up) : 0;
}

/** The speed that a station could have, along its least certain axis, and not be called moving. */
export function unseenSpeed(estimate: Velocity | null | undefined): number | undefined {
  const sigma = estimate?.uncertainty_mm_per_year;
  return sigma ? SIGNIFICANT_SIGMAS * Math.max(sigma.east, sigma.north, sigma.up) : undefined;
}

const BEARINGS = ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'];

const bearing = (east: number, north: number): string | undefined =>
  BEARINGS.at(Math.round(Math.atan2(east, north) / (Math.PI / 4)));

export const rate = (mmPerYear: number): string =>
  `${Math.abs(mmPerYear).toFixed(Math.abs(mmPerYear) < 100 ? 1 : 0)} mm/yr`;

/** Such as `sinking 12.0 mm/yr, moving NE 4.1 mm/yr`. */
export function describeMovement(movement: Movement | undefined): string {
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
