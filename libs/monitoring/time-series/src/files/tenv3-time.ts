import { fromModifiedJulianDate, modifiedJulianDate, type GpsTime } from '@groundshift/geodesy';

/** The year 2000.0 of tenv3 files is noon on the first of January. */
const YEAR_2000_MJD = 51_544.5;
const DAYS_PER_YEAR = 365.25;

export function toDecimalYear(time: GpsTime): number {
  return 2000 + (modifiedJulianDate(time) - YEAR_2000_MJD) / DAYS_PER_YEAR;
}

export function fromDecimalYear(year: number): GpsTime {
  return fromModifiedJulianDate(YEAR_2000_MJD + (year - 2000) * DAYS_PER_YEAR);
}
