/**
 * Seconds since 1980-01-06 00:00:00 on the GPS time scale. It resolves a quarter of a microsecond;
 * observation tags, which need more, are kept as offsets from a whole second.
 */
export type GpsTime = number;

/** From `start` up to but excluding `end`. */
export interface TimeSpan {
  start: GpsTime;
  end: GpsTime;
}

export const HOUR_S = 3600;
export const DAY_S = 86_400;
export const WEEK_S = 604_800;
/** The Julian year, in which velocities are given. */
export const YEAR_S = 365.25 * DAY_S;
/** BeiDou time runs this far behind GPS time, and its week 0 is this GPS week. */
export const BEIDOU_TIME_LAG_S = 14;
export const BEIDOU_FIRST_GPS_WEEK = 1356;

const GPS_EPOCH_UNIX_MS = Date.UTC(1980, 0, 6);
const GPS_EPOCH_MJD = 44_244;
const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));

/** The UTC months, as year and month, that began with a leap second since the GPS epoch. */
// prettier-ignore
const LEAP_SECOND_MONTHS = [
  [1981, 7], [1982, 7], [1983, 7], [1985, 7], [1988, 1], [1990, 1], [1991, 1], [1992, 7], [1993, 7],
  [1994, 7], [1996, 1], [1997, 7], [1999, 1], [2006, 1], [2009, 1], [2012, 7], [2015, 7], [2017, 1],
];

/** A calendar date and time that is already on the GPS scale; `month` counts from 1. */
export function gpsTimeOf(
  year: number,
  month: number,
  day: number,
  hour = 0,
  minute = 0,
  second = 0,
): GpsTime {
  return (Date.UTC(year, month - 1, day, hour, minute) - GPS_EPOCH_UNIX_MS) / 1000 + second;
}

/** A `Date` whose UTC fields read as the GPS calendar. No leap seconds are applied. */
export function toCalendar(time: GpsTime): Date {
  return new Date(Math.round(time * 1000) + GPS_EPOCH_UNIX_MS);
}

/** The inverse of `toCalendar`. */
export function fromCalendar(date: Date): GpsTime {
  return (date.getTime() - GPS_EPOCH_UNIX_MS) / 1000;
}

/** `2021-01-01T00:00:00Z`, read on the GPS scale, with milliseconds only when there are some. */
export function formatGpsTime(time: GpsTime): string {
  const date = toCalendar(time);
  const year = date.getUTCFullYear();
  if (date.getUTCMilliseconds() !== 0 || !(year >= 1000 && year <= 9999)) {
    return date.toISOString().replace('.000Z', 'Z');
  }
  // A series has two of these in each row, and `toISOString` is several times slower.
  const day = `${year}-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
  const minute = `${TWO_DIGITS[date.getUTCHours()]}:${TWO_DIGITS[date.getUTCMinutes()]}`;
  return `${day}T${minute}:${TWO_DIGITS[date.getUTCSeconds()]}Z`;
}

/** `2021-01-01`: the GPS day that holds a moment. */
export function formatGpsDate(time: GpsTime): string {
  return formatGpsTime(time).split('T')[0];
}

/** Reads `2021-01-01` or `2021-01-01T06:00[:00[.0]][Z]` on the GPS scale; anything else is undefined. */
export function parseGpsTime(text: string): GpsTime | undefined {
  // In an address, a plus sign that was not escaped arrives as a space.
  const match =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([+ -])(0\d|1[0-4])(?::?([0-5]\d))?)?)?$/.exec(
      text.trim(),
    );
  if (!match) return undefined;
  const date = new Date(`${match[1]}T${match[2] ?? '00:00'}Z`);
  const exists = !Number.isNaN(date.getTime()) && date.toISOString().startsWith(match[1]);
  const [sign, hours = 0, minutes = 0] = match.slice(3) as (string | undefined)[];
  const offsetS = (sign === '-' ? -1 : 1) * (Number(hours) * HOUR_S + Number(minutes) * 60);
  return exists ? fromCalendar(date) - offsetS : undefined;
}

/** GPS minus UTC at a moment. */
export function leapSeconds(time: GpsTime): number {
  return LEAP_SECOND_MONTHS.filter(
    ([year, month], before) => time >= gpsTimeOf(year, month, 1) + before + 1,
  ).length;
}

/** The GPS time of a real instant, such as the wall clock's. */
export function fromUtc(instant: Date): GpsTime {
  const utc = fromCalendar(instant);
  return (
    utc + LEAP_SECOND_MONTHS.filter(([year, month]) => utc >= gpsTimeOf(year, month, 1)).length
  );
}

export function gpsWeek(time: GpsTime): number {
  return Math.floor(time / WEEK_S);
}

export function modifiedJulianDate(time: GpsTime): number {
  return GPS_EPOCH_MJD + time / DAY_S;
}

export function fromModifiedJulianDate(mjd: number): GpsTime {
  return (mjd - GPS_EPOCH_MJD) * DAY_S;
}

/** 1 on the first of January, with the fraction of the day. */
export function dayOfYear(time: GpsTime): number {
  return 1 + (time - gpsTimeOf(toCalendar(time).getUTCFullYear(), 1, 1)) / DAY_S;
}

/** The span of the given length, counted from midnight, that holds a moment. */
export function spanAround(time: GpsTime, lengthS: number): TimeSpan {
  const start = Math.floor(time / lengthS) * lengthS;
  return { start, end: start + lengthS };
}
