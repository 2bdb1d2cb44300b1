import type { ByComponent } from '@groundshift/time-series';

export type Direction = 'horizontal' | 'vertical' | 'any';

/** A displacement or a velocity, as far as it lies in the direction that a rule watches. */
export interface Movement {
  vector: ByComponent;
  size: number;
  /** One sigma, along the movement. */
  sigma: number;
}

const COMPASS = [
  'north',
  'north-east',
  'east',
  'south-east',
  'south',
  'south-west',
  'west',
  'north-west',
];

export function movementIn(direction: Direction, value: ByComponent, sigma: ByComponent): Movement {
  const [east, north] = direction === 'vertical' ? [0, 0] : [value.east, value.north];
  const up = direction === 'horizontal' ? 0 : value.up;
  const size = Math.hypot(east, north, up);
  const spread = Math.hypot(east * sigma.east, north * sigma.north, up * sigma.up);
  return { vector: { east, north, up }, size, sigma: size > 0 ? spread / size : 0 };
}

/** Whether all of them stand out from their noise, and to the same side. */
export function areTrusted(movements: readonly Movement[], sigmas: number): boolean {
  const first = movements[0].vector;
  return movements.every(
    ({ vector, size, sigma }) =>
      size >= sigmas * sigma &&
      vector.east * first.east + vector.north * first.north + vector.up * first.up > 0,
  );
}

/** `12.3 ± 1.4 mm down`, or `… to the north-east`. */
export function describeMovement({ vector, size, sigma }: Movement, unit: string): string {
  const amount = `${size.toFixed(1)} ± ${sigma.toFixed(1)} ${unit}`;
  if (Math.abs(vector.up) >= Math.hypot(vector.east, vector.north)) {
    return `${amount} ${vector.up < 0 ? 'down' : 'up'}`;
  }
  const turns = Math.atan2(vector.east, vector.north) / (2 * Math.PI);
  return `${amount} to the ${COMPASS.at(Math.round(turns * COMPASS.length))}`;
}
