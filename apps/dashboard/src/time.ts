import { counted } from '@groundshift/diagnostics';
import {
  DAY_S,
  formatGpsTime,
  fromCalendar,
  HOUR_S,
  parseGpsTime,
  type GpsTime,
  YEAR_S,
} from '@groundshift/geodesy';
import { moment } from '@groundshift/presentation';
import { zoneOffsetS } from '@groundshift/time-series';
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

/** The open network's. Every chart and every time on the screen is in it. */
let siteZone = 'UTC';

export function showInZone(timeZone: string): void {
  siteZone = timeZone;
}

export const siteOffsetS = (time: GpsTime): number =>
  siteZone === 'UTC' || !Number.isFinite(time) ? 0 : zoneOffsetS(siteZone, time);

function zoneName(time: GpsTime): string {
  const offsetS = siteOffsetS(time);
  const clock = formatGpsTime(Math.abs(offsetS))
    .slice(11, 16)
    .replace(/^0|:00$/g, '');
  return offsetS === 0 ? 'UTC' : `UTC${offsetS < 0 ? '−' : '+'}${clock}`;
}

/** A time of the data by the site's clocks. It names its zone, unless that is the data's own. */
export function siteMoment(time: GpsTime): string {
  const offsetS = siteOffsetS(time);
  return offsetS === 0
    ? moment(time)
    : `${formatGpsTime(time + offsetS)
        .slice(0, 16)
        .replace('T', ' ')} ${zoneName(time)}`;
}

export const zoneNote = (): string => (siteZone === 'UTC' ? 'GPS time' : `${siteZone} time`);

/** A time by the clock. It names its scale, because the data's times are GPS time. */
export function clockTime(instant: string): string {
  const time = fromCalendar(new Date(instant));
  return `${formatGpsTime(Math.floor(time) + siteOffsetS(time))
    .slice(0, 16)
    .replace('T', ' ')} ${zoneName(time)}`;
}
