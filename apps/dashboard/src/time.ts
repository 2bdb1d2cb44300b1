import { counted } from '@groundshift/diagnostics';
import {
  DAY_S,
  fromCalendar,
  HOUR_S,
  parseGpsTime,
  type GpsTime,
  YEAR_S,
} from '@groundshift/geodesy';
import { hoursOf, type SessionLength } from '@groundshift/solutions';

const MINUTE_S = 60;

/** The `GpsTime` of second 0 in the columns that the server sends. */
export const COLUMN_EPOCH: GpsTime = fromCalendar(new Date(0));

/** For times that the server wrote. */
export const gpsTime = (text: string): GpsTime => parseGpsTime(text) ?? NaN;

export const sessionSeconds = (session: SessionLength): number => hoursOf(session) * HOUR_S;

/** In the largest unit of which there are at least two. */
export function duration(seconds: number): string {
  if (seconds >= 2 * YEAR_S) return counted(Math.floor(seconds / YEAR_S), 'year');
  if (seconds >= 2 * DAY_S) return counted(Math.floor(seconds / DAY_S), 'day');
  if (seconds >= 2 * HOUR_S) return `${Math.floor(seconds / HOUR_S)} h`;
  if (seconds >= 2 * MINUTE_S) return `${Math.floor(seconds / MINUTE_S)} min`;
  return `${Math.max(0, Math.floor(seconds))} s`;
}

export const ago = (instant: string): string =>
  `${duration((Date.now() - Date.parse(instant)) / 1000)} ago`;

/** A time by the clock. It names its scale, because the data's times are GPS time. */
export const clockTime = (instant: string): string =>
  `${instant.slice(0, 10)} ${instant.slice(11, 16)} UTC`;
