import { max, min } from 'd3-array';
import type { GpsTime } from '@groundshift/geodesy';

/** How long, by the clock, an epoch that one reference has sent waits for the others. */
export const REFERENCE_PATIENCE_S = 5;

/** An epoch that some references have sent and others have not. */
export interface Awaited {
  epoch: GpsTime;
  /** By the clock. */
  since: GpsTime;
}

export interface WindowEnd {
  /** The newest epoch that is to be solved now. Absent if there is none after `solvedUntil`. */
  last?: GpsTime;
  awaited?: Awaited;
}

/**
 * An epoch is solved as soon as every reference has it, and otherwise once it has waited
 * `REFERENCE_PATIENCE_S`. `newest` has the newest epoch of each reference.
 */
export function chooseWindowEnd(
  newest: GpsTime[],
  { solvedUntil, awaited }: { solvedUntil: GpsTime; awaited?: Awaited },
  now: GpsTime,
): WindowEnd {
  const [complete = -Infinity, foremost = -Infinity] = [min(newest), max(newest)];
  const isOverdue = awaited !== undefined && now - awaited.since >= REFERENCE_PATIENCE_S;
  const ready = Math.max(complete, isOverdue ? Math.min(awaited.epoch, foremost) : -Infinity);
  const last = ready > solvedUntil ? ready : undefined;
  const reached = last ?? solvedUntil;
  if (foremost <= reached) return { last };
  const stillAwaited = awaited && awaited.epoch > reached && !isOverdue;
  return { last, awaited: stillAwaited ? awaited : { epoch: foremost, since: now } };
}
