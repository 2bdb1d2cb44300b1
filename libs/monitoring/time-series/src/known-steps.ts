import { DAY_S, HOUR_S, type GpsTime } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { filterSeries, sessionS, type Series } from './series';

export interface KnownStep {
  /** Midnight stands for any moment of that day. */
  time: GpsTime;
  /** An `equipment` step is not ground movement; a `user` step may be. */
  source: 'equipment' | 'user';
  note: string;
}

/** Leaves out the solutions that may lie on either side of a known step. */
export function withoutTouched(series: Series, stepTimes: readonly GpsTime[]): Series {
  if (stepTimes.length === 0) return series;
  const halfSessionS = sessionS(series) / 2;
  const touches = (time: GpsTime, step: GpsTime): boolean =>
    step % DAY_S === 0 ? time >= step && time < step + DAY_S : Math.abs(time - step) < halfSessionS;
  return filterSeries(series, (time) => !stepTimes.some((step) => touches(time, step)));
}

/** The movements within sessions, less the steps that lie within an hour or the day of a known one. */
export function unexplained(
  movements: readonly Movement[],
  stepTimes: readonly GpsTime[],
): Movement[] {
  const explains = (step: GpsTime, { time, end }: Movement): boolean =>
    step % DAY_S === 0
      ? time >= step && end < step + DAY_S
      : time >= step - HOUR_S && end <= step + HOUR_S;
  return movements.filter((movement) => !stepTimes.some((step) => explains(step, movement)));
}
