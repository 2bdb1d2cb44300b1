import type { Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime } from '@groundshift/geodesy';
import { aboutZero, type ParameterBlock, shiftBlock } from '../adjustment/blocks';

/** A shift of the antenna: at once if `end` equals `start`, and else at a steady rate between them. */
export interface Shift {
  /** For a step, the first epoch after it. */
  start: GpsTime;
  end: GpsTime;
  /** The latest estimate. */
  sizeM: Enu;
  /** What is known of its size besides the adjustment: from the changes of phase, or from another mode. */
  prior?: Gaussian;
  /** Whether the changes of phase show it by themselves. Absent if they did not give its time. */
  isSharp?: boolean;
  /** Whether it is a step from one spell to the next. */
  isAtBreak?: boolean;
  /** For a step at a break: the χ² with which the phases after it deny the position before it. */
  denial?: number;
  /** Whether another baseline has found it, so that it is neither doubted nor moved. */
  isGiven?: boolean;
  detected?: GpsTime;
}

/** A steady shift that is over within this time counts as a step. */
export const LONGEST_STEP_S = 3600;
export const NO_SHIFT: Enu = [0, 0, 0];
/** Wide enough to pull no estimate, and narrow enough to bound the search for integers. */
const FREE_SHIFT = aboutZero([10, 10, 10]);

export function isStep({ start, end }: Shift): boolean {
  return start === end;
}

/** How much of a shift has happened by a time. */
export function shareAt({ start, end }: Pick<Shift, 'start' | 'end'>, time: GpsTime): number {
  if (time >= end) return 1;
  return time <= start ? 0 : (time - start) / (end - start);
}

/** Where some shifts have taken the antenna by a time, from where it stood at another. */
export function displacementM(shifts: Shift[], time: GpsTime, from: GpsTime): Enu {
  const along = (axis: number): number =>
    shifts.reduce(
      (sum, one) => sum + one.sizeM[axis] * (shareAt(one, time) - shareAt(one, from)),
      0,
    );
  return [along(0), along(1), along(2)];
}

/** A block for each shift. The position's own block is then the antenna's place at the time `from`. */
export function shiftBlocks(shifts: Shift[], from: GpsTime): ParameterBlock[] {
  return shifts.map((one) =>
    shiftBlock(one.prior ?? FREE_SHIFT, (time) => shareAt(one, time) - shareAt(one, from)),
  );
}

export function enuOf({ mean }: Gaussian): Enu {
  return [mean[0], mean[1], mean[2]];
}

export function sigmasOf({ covariance }: Gaussian): Enu {
  return [Math.sqrt(covariance[0]), Math.sqrt(covariance[4]), Math.sqrt(covariance[8])];
}
