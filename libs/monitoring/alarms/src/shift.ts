import {
  type Axis,
  type ByComponent,
  type Estimate,
  FAR_SIGMAS,
  onAxis,
} from '@groundshift/time-series';
import type { AlarmLevel } from './alarm';
import { type Finding, levelOf } from './finding';
import type { Rule } from './rule';

/** A step or a slide counts in a rule's direction only above this. */
export const LEAST_SIGMAS = 3;
/** One solution alarms by itself at so many times a rule's lowest threshold. */
const FAR_THRESHOLDS = 2;

/** The part of a movement that a rule watches. */
export interface Aim {
  direction: 'horizontal' | 'vertical' | 'along' | 'across' | 'any';
  /** Along one axis: the only sense that counts. Default: both. */
  sign?: 'both' | 'positive' | 'negative';
  /** Without it, nothing lies along or across. */
  axis?: Axis;
}

export function aimOf({ direction, sign }: Omit<Aim, 'axis'>, { axis }: Pick<Aim, 'axis'>): Aim {
  return { direction, sign, axis };
}

/** A displacement or a velocity, as far as it lies in the direction that a rule watches. */
export interface Shift {
  vector: ByComponent;
  size: number;
  /** One sigma, along the movement. */
  sigma: number;
  /** Its direction in words, where a structure's axis names it. */
  sense?: string;
}

/** The plane or the height is named when it holds this much of a movement. */
const NAMED_SHARE = 0.4;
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

function alongAxis({ direction, axis }: Aim, estimate: Estimate): Shift & { signed: number } {
  const part = direction === 'across' ? 'across' : 'along';
  const { value, sigma } = axis
    ? onAxis(axis, estimate)
    : { value: { [part]: 0 }, sigma: { [part]: 0 } };
  const signed = value[part];
  const senses = {
    along: [axis?.name, `against ${axis?.name}`],
    across: [`to the right of ${axis?.name}`, `to the left of ${axis?.name}`],
  };
  const vector = { east: signed, north: 0, up: 0 };
  return {
    vector,
    signed,
    size: Math.abs(signed),
    sigma: sigma[part],
    sense: senses[part][Number(signed < 0)],
  };
}

export function shiftIn(aim: Aim, value: ByComponent, sigma: ByComponent): Shift {
  const { direction, sign = 'both' } = aim;
  const counts = (signed: number): boolean =>
    sign === 'both' || signed > 0 === (sign === 'positive');
  if (direction === 'along' || direction === 'across') {
    const { signed, ...shift } = alongAxis(aim, { value, sigma });
    return counts(signed) ? shift : { ...shift, size: 0 };
  }
  const [east, north] = direction === 'vertical' ? [0, 0] : [value.east, value.north];
  const up =
    direction === 'horizontal' || (direction === 'vertical' && !counts(value.up)) ? 0 : value.up;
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

/** `12.3 ± 1.4 mm down`, `… to the north-east and down`, or `… downstream`. */
export function describeShift(
  { vector, size, sigma, sense }: Shift,
  unit: string,
  digits = 1,
): string {
  const amount = `${size.toFixed(digits)} ± ${sigma.toFixed(digits)} ${unit}`;
  if (sense) return `${amount} ${sense}`;
  const turns = Math.atan2(vector.east, vector.north) / (2 * Math.PI);
  const senses = [
    Math.hypot(vector.east, vector.north) >= NAMED_SHARE * size &&
      `to the ${COMPASS.at(Math.round(turns * COMPASS.length))}`,
    Math.abs(vector.up) >= NAMED_SHARE * size && (vector.up < 0 ? 'down' : 'up'),
  ];
  return `${amount} ${senses.filter(Boolean).join(' and ')}`;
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
