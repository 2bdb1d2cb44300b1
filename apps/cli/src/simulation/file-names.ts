import type { RinexVersion } from '@groundshift/formats';
import { DAY_S, dayOfYear, type GpsTime, type TimeSpan, toCalendar } from '@groundshift/geodesy';

const digits = (value: number, width: number): string => String(value).padStart(width, '0');

/** Year, day of year, hour and minute, then the period: `20130910000_01D`. */
function longStamp({ start, end }: TimeSpan): string {
  const date = toCalendar(start);
  const day = digits(Math.floor(dayOfYear(start)), 3);
  const period = end - start === DAY_S ? '01D' : '01H';
  return `${date.getUTCFullYear()}${day}${digits(date.getUTCHours(), 2)}00_${period}`;
}

/** Day of year, session letter and year: `0910.13` for a day, `091a.13` for its first hour. */
function shortStamp({ start, end }: TimeSpan): string {
  const date = toCalendar(start);
  const session = end - start === DAY_S ? '0' : 'abcdefghijklmnopqrstuvwx'[date.getUTCHours()];
  const day = digits(Math.floor(dayOfYear(start)), 3);
  return `${day}${session}.${digits(date.getUTCFullYear() % 100, 2)}`;
}

/** RINEX 3 names carry a country; `SIM` in its place marks the file as simulated. */
export function observationFileName(
  stationId: string,
  span: TimeSpan,
  intervalS: number,
  version: RinexVersion,
): string {
  if (version === '2.11') return `${stationId.toLowerCase()}${shortStamp(span)}o`;
  const rate = intervalS === 60 ? '01M' : `${digits(intervalS, 2)}S`;
  return `${stationId}00SIM_U_${longStamp(span)}_${rate}_MO.rnx`;
}

/** RINEX 2 has a file of its own for GLONASS. */
export function navigationFileName(
  day: TimeSpan,
  version: RinexVersion,
  satellite: string,
): string {
  return version === '2.11'
    ? `brdc${shortStamp(day)}${satellite[0] === 'R' ? 'g' : 'n'}`
    : `BRDC00SIM_U_${longStamp(day)}_MN.rnx`;
}

export function sp3FileName(dayStart: GpsTime): string {
  return `SIM0MGXFIN_${longStamp({ start: dayStart, end: dayStart + DAY_S })}_15M_ORB.SP3`;
}
