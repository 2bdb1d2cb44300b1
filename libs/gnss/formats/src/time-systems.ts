import { InputError } from '@groundshift/diagnostics';
import { BEIDOU_TIME_LAG_S, type GpsTime, gpsTimeOf, leapSeconds } from '@groundshift/geodesy';
import { quoted } from './text/quoted';

const TAI_LEAD_S = 19;
const LAST_PLAUSIBLE_YEAR = 2199;

/** GPS time minus a file's time scale, in whole seconds, at a reading of that scale. */
export type TimeSystem = (reading: number) => number;

const alignedWithGps: TimeSystem = () => 0;
const beidou: TimeSystem = () => BEIDOU_TIME_LAG_S;
const utc: TimeSystem = (reading) => leapSeconds(reading + leapSeconds(reading) + 1);

/** In RINEX and SP3 alike `GLO` means UTC, without the three hours of GLONASS system time. */
const TIME_SYSTEMS = new Map<string, TimeSystem>([
  ['GPS', alignedWithGps],
  ['GAL', alignedWithGps],
  ['GST', alignedWithGps],
  ['QZS', alignedWithGps],
  ['IRN', alignedWithGps],
  ['BDT', beidou],
  ['BDS', beidou],
  ['GLO', utc],
  ['UTC', utc],
  ['TAI', () => -TAI_LEAD_S],
]);

export function timeSystemNamed(name: string, line: number): TimeSystem {
  const system = TIME_SYSTEMS.get(name.toUpperCase());
  if (system) return system;
  const known = [...TIME_SYSTEMS.keys()].join(', ');
  const reason = `The time system ${quoted(name)} is none of ${known}. Correct the header.`;
  throw new InputError('unknown-time-system', reason, { line });
}

/** The start of a calendar minute, or NaN if there is no such minute. Two-digit years run from 1980. */
export function minuteStart(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
): GpsTime {
  const fullYear = year < 80 ? year + 2000 : year < 100 ? year + 1900 : year;
  const exists =
    isWholeWithin(fullYear, 1980, LAST_PLAUSIBLE_YEAR) &&
    isWholeWithin(month, 1, 12) &&
    isWholeWithin(day, 1, 31) &&
    (day <= 28 || gpsTimeOf(fullYear, month, day) < gpsTimeOf(fullYear, month + 1, 1)) &&
    // Some writers round up to hour 24 or minute 60.
    isWholeWithin(hour, 0, 24) &&
    isWholeWithin(minute, 0, 60);
  return exists ? gpsTimeOf(fullYear, month, day, hour, minute) : NaN;
}

/** Year, month, day, hour, minute and second as a time, or NaN if there is no such time. */
export function calendarTime([year, month, day, hour, minute, second]: number[]): GpsTime {
  return second >= 0 && second < 61 ? minuteStart(year, month, day, hour, minute) + second : NaN;
}

function isWholeWithin(value: number, least: number, most: number): boolean {
  return value >= least && value <= most && Number.isInteger(value);
}
