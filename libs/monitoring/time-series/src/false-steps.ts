import { median } from '@groundshift/estimation';
import type { GpsTime } from '@groundshift/geodesy';
import { type ByComponent, COMPONENTS, indexFrom, type Series } from './series';

/** A step of so many sigmas of one solution is dated exactly, and shows from one solution to the next. */
const EVIDENT_SIGMAS = 10;
const LEAST_JUMP_SHARE = 0.5;
const SOLUTIONS_EACH_SIDE = 15;

/**
 * Whether the solutions themselves never made a step that was fitted to them. Straight lines overshoot a
 * surge that speeds up or dies away, and the fit then takes that back with a step against the movement.
 */
export function isFalseStep(series: Series, time: GpsTime, sizeMm: ByComponent): boolean {
  const { offsetMm, sigmaMm } = series;
  const at = indexFrom(series, time);
  if (at === 0 || at === series.time.length) return false;
  const along = (valueMm: (component: (typeof COMPONENTS)[number]) => number): number =>
    COMPONENTS.reduce((sum, c) => sum + (valueMm(c) * sizeMm[c]) / sigmaMm[c][at] ** 2, 0);
  const whole = along((c) => sizeMm[c]);
  if (whole < EVIDENT_SIGMAS ** 2) return false;
  const hasJump = [at - 1, at, at + 1].some(
    (index) =>
      along((c) => offsetMm[c][index] - offsetMm[c][index - 1]) >= LEAST_JUMP_SHARE * whole,
  );
  const first = Math.max(0, at - SOLUTIONS_EACH_SIDE);
  const change = along(
    (c) =>
      median(offsetMm[c].subarray(at, at + SOLUTIONS_EACH_SIDE)) -
      median(offsetMm[c].subarray(first, at)),
  );
  return !hasJump && change <= 0;
}
