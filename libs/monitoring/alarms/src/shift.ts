import { type ByComponent, FAR_SIGMAS } from '@groundshift/time-series';
import type { AlarmLevel } from './alarm';
import { type Finding, levelOf } from './finding';
import type { Rule } from './rule';

/** A step or a slide counts in a rule's direction only above this. */
export const LEAST_SIGMAS = 3;
/** One solution alarms by itself at so many times a rule's lowest threshold. */
const FAR_THRESHOLDS = 2;

/** The part of a movement that a rule watches. */
export interface Aim {
  direction: 'horizontal' | 'vertical' | 'any';
}

/** A displacement or a velocity, as far as it lies in the direction that a rule watches. */
export interface Shift {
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

export function shiftIn({ direction }: Aim, value: ByComponent, sigma: ByComponent): Shift {
  const [east, north] = direction === 'vertical' ? [0, 0] : [value.east, value.north];
  const up = direction === 'horizontal' ? 0 : value.up;
  const size = Math.hypot(east, north, up);
  const spread = Math.hypot(east * sigma.east, north * sigma.north, up * sigma.up);
  return { vector: { east, north, up }, size, sigma: size > 0 ? spread / size : 0 };
}

/** Whether all of them stand out from their noise, and to the same side. */
export function areTrusted(shifts: readonly Shift[], sigmas: number): boolean {
  const first = shifts[0].vector;
  return shifts.every(
    ({ vector, size, sigma }) =>
      size >= sigmas * sigma &&
      vector.east * first.east + vector.north * first.north + vector.up * first.up > 0,
  );
}

/** `12.3 ± 1.4 mm down`, or `… to the north-east`. */
export function describeShift({ vector, size, sigma }: Shift, unit: string): string {
  const amount = `${size.toFixed(1)} ± ${sigma.toFixed(1)} ${unit}`;
  if (Math.abs(vector.up) >= Math.hypot(vector.east, vector.north)) {
    return `${amount} ${vector.up < 0 ? 'down' : 'up'}`;
  }
  const turns = Math.atan2(vector.east, vector.north) / (2 * Math.PI);
  return `${amount} to the ${COMPASS.at(Math.round(turns * COMPASS.length))}`;
}

/** The level that one solution raises by itself, if it is far beyond a threshold and its noise. */
export function farLevelOf(
  rule: Pick<Rule, AlarmLevel>,
  { size, sigma }: Shift,
  sigmas = LEAST_SIGMAS,
): Pick<Finding, 'level' | 'threshold'> | undefined {
  const lowest = rule.warning ?? rule.critical ?? Infinity;
  const isFar = size >= FAR_THRESHOLDS * lowest && size >= Math.max(FAR_SIGMAS, sigmas) * sigma;
  return levelOf(rule, [size - LEAST_SIGMAS * sigma], isFar);
}
