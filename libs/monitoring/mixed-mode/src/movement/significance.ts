import { chiSquare, type Gaussian } from '@groundshift/estimation';
import type { Enu } from '@groundshift/geodesy';
import type { MovementKind } from '@groundshift/solutions';
import { sum } from 'd3-array';
import type { Baseline } from '../baseline/baseline';
import { isStep, type Shift, sigmasOf } from './motion';

/** The evidence that the changes of phase must give for a step. */
export const SHARP_EVIDENCE = 30;
/**
 * The χ² that a shift of the positions must reach. Normal errors would never come near it, but the
 * atmosphere's and the trees' have heavy tails, and every session is searched at many times.
 */
const SLOW_CHI_SQUARE = 40;
/** A session has few breaks, and antennas are likelier to move in them than at any other time. */
const BREAK_CHI_SQUARE = 30;
/** Below this χ², the data hardly needs a shift at all. */
export const NEEDED_CHI_SQUARE = 16;

/** Birds on antennas, monuments and the weather make smaller shifts than these. */
const SMALLEST_M = {
  step: { horizontal: 0.02, vertical: 0.025 },
  creep: { horizontal: 0.03, vertical: 0.045 },
};

/** A shift's size in units of the smallest that is ever called a movement. */
export function relativeSize(
  [east, north, up]: Enu | Float64Array,
  kind: MovementKind,
  { magnification = 1 }: Baseline,
): number {
  const { horizontal, vertical } = SMALLEST_M[kind];
  return Math.hypot(east / horizontal, north / horizontal, up / vertical) / magnification;
}

/** The ionosphere comes and goes over hours, and at its height shifts a position by many times its mean. */
const SHIFT_PER_IONOSPHERE = { step: 5, creep: 10 };

/** A size that is more uncertain than this would tell nobody anything. */
const LARGEST_SIGMA_M = 3;

/** The χ² of a size, with what else speaks for its shifts. */
export function strengthOf(size: Gaussian, shifts: Shift[]): number {
  return Math.hypot(...sigmasOf(size)) > LARGEST_SIGMA_M
    ? chiSquare(size)
    : chiSquare(size) + sum(shifts, ({ denial }) => denial);
}

/** `unrest` is the factor by which the positions vary more than their covariance says. */
export function isSlowMovement(
  baseline: Baseline,
  size: Gaussian,
  shifts: Shift[],
  unrest = 1,
): boolean {
  const kind = shifts.every(isStep) ? 'step' : 'creep';
  const least = shifts.every(({ isAtBreak }) => isAtBreak) ? BREAK_CHI_SQUARE : SLOW_CHI_SQUARE;
  const outgrowsIonosphere =
    Math.hypot(...size.mean) >= SHIFT_PER_IONOSPHERE[kind] * baseline.mimickingM;
  return (
    relativeSize(size.mean, kind, baseline) >= 1 &&
    outgrowsIonosphere &&
    strengthOf(size, shifts) >= least * unrest
  );
}
