import type { Period } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import {
  formatGpsTime,
  type GpsTime,
  parseGpsTime,
  type TimeSpan,
  toCalendar,
} from '@groundshift/geodesy';
import { ALL_TIME } from '@groundshift/store';

export function spanOf({ from, to }: Period): TimeSpan {
  if (from === undefined && to === undefined) return ALL_TIME;
  return { start: from ?? ALL_TIME.start, end: to ?? ALL_TIME.end };
}

/** A path's `:start`. What is no time names no session. */
export function sessionStart(text: string): GpsTime {
  const start = parseGpsTime(text);
  if (start === undefined) throw notFound('session', text);
  return start;
}

/** Seconds since 1970 that read as the GPS calendar, which is what charts take. */
export function calendarSeconds(time: GpsTime): number {
  return toCalendar(time).getTime() / 1000;
}

export function timeOrNull(time: GpsTime | null): string | null {
  return time === null ? null : formatGpsTime(time);
}
