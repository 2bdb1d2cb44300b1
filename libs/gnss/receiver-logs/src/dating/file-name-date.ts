import { DAY_S, gpsTimeOf, parseGpsTime, type GpsTime } from '@groundshift/geodesy';

const CALENDAR_DATES = [
  /(?<!\d)(20\d\d)[-_.](\d\d)[-_.](\d\d)(?!\d)/,
  // With or without the time of day behind it.
  /(?<!\d)(20\d\d)(\d\d)(\d\d)(?:\d\d){0,3}(?!\d)/,
  // u-center: COM3_190428_124409.ubx
  /_(\d\d)(\d\d)(\d\d)_\d{6}(?!\d)/,
];
/** RINEX 3 (`…_20211230000_`), a plain `2021_123`, and RINEX 2 (`site123a.21…`). */
const DAYS_OF_YEAR = [
  /(?<!\d)(?<year>20\d\d)[-_.]?(?<day>\d{3})(?:\d{4})?(?!\d)/,
  /^\w{4}(?<day>\d{3})[a-x0](?:\d\d)?\.(?<year>\d\d)\D/i,
];

function fullYear(digits: string): string {
  return digits.padStart(4, '20');
}

function midnightOf(name: string): GpsTime | undefined {
  for (const pattern of CALENDAR_DATES) {
    const match = pattern.exec(name);
    const midnight = match && parseGpsTime(`${fullYear(match[1])}-${match[2]}-${match[3]}`);
    if (midnight) return midnight;
  }
  for (const pattern of DAYS_OF_YEAR) {
    const { year = '', day = '0' } = pattern.exec(name)?.groups ?? {};
    if (Number(day) >= 1 && Number(day) <= 366)
      return gpsTimeOf(Number(fullYear(year)), 1, Number(day));
  }
  return undefined;
}

/** Noon of the date in a file's name. Folders are not looked at. */
export function dateInFileName(path: string): GpsTime | undefined {
  const midnight = midnightOf(path.replace(/^.*[\\/]/s, ''));
  return midnight === undefined ? undefined : midnight + DAY_S / 2;
}
