import { expect, test } from 'vitest';
import {
  formatGpsTime,
  fromUtc,
  gpsTimeOf,
  gpsWeek,
  modifiedJulianDate,
  parseGpsTime,
} from './gps-time';

test('the weeks rolled over in August 1999 and April 2019', () => {
  expect(
    [gpsTimeOf(1999, 8, 22) - 1, gpsTimeOf(1999, 8, 22), gpsTimeOf(2019, 4, 7)].map(gpsWeek),
  ).toEqual([1023, 1024, 2048]);
});

test('J2000 is MJD 51544.5', () => {
  expect(modifiedJulianDate(gpsTimeOf(2000, 1, 1, 12))).toBe(51_544.5);
});

test('GPS time went from 17 to 18 s ahead of UTC as 2017 began', () => {
  expect(formatGpsTime(fromUtc(new Date('2016-12-31T23:59:59Z')))).toBe('2017-01-01T00:00:16Z');
  expect(formatGpsTime(fromUtc(new Date('2017-01-01T00:00:00Z')))).toBe('2017-01-01T00:00:18Z');
});

test('only dates that exist are read', () => {
  expect(parseGpsTime('2020-02-29T06:00')).toBe(gpsTimeOf(2020, 2, 29, 6));
  expect(['2021-02-29', '2021-13-01', '1 May 2021'].map(parseGpsTime)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
