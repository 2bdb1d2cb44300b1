import {
  DAY_S,
  gpsWeek,
  modifiedJulianDate,
  RADIANS_PER_DEGREE,
  toCalendar,
  toGeodetic,
  WEEK_S,
  type GpsTime,
} from '@groundshift/geodesy';
import { COMPONENTS } from '../series';
import { field, type SeriesWriter } from './exported-solution';
import { toDecimalYear } from './tenv3-time';

function calendarDay(time: GpsTime): string {
  const [, day, month, year] = toCalendar(time).toUTCString().split(' ');
  return `${year.slice(2)}${month.toUpperCase()}${day}`;
}

/**
 * The 23 columns of the Nevada Geodetic Laboratory. East, north and up count from the station's
 * origin, so their whole metres are 0. Sessions under a day get eight decimals of the year.
 */
export const TENV3_WRITER: SeriesWriter = {
  header:
    'site YYMMMDD yyyy.yyyy __MJD week d reflon _e0(m) __east(m) ____n0(m) _north(m) u0(m) ' +
    '____up(m) _ant(m) sig_e(m) sig_n(m) sig_u(m) __corr_en __corr_eu __corr_nu ' +
    '_latitude(deg) _longitude(deg) __height(m)\n',
  line({ station, start, end, position, offsetMm, sigmaMm, correlation = [0, 0, 0] }) {
    const time = (start + end) / 2;
    const { latitudeRad, longitudeRad, heightM } = toGeodetic(position);
    return [
      `${station.replace(/\s/g, '_')} ${calendarDay(time)}`,
      field(toDecimalYear(time), 9, end - start < DAY_S ? 8 : 4),
      field(Math.floor(modifiedJulianDate(time)), 5, 0),
      field(gpsWeek(time), 4, 0),
      field(Math.floor((time % WEEK_S) / DAY_S), 1, 0),
      field(longitudeRad / RADIANS_PER_DEGREE, 6, 1),
      field(0, 6, 0) + field(offsetMm.east / 1000, 9, 6),
      field(0, 9, 0) + field(offsetMm.north / 1000, 9, 6),
      field(0, 5, 0) + field(offsetMm.up / 1000, 9, 6),
      field(0, 7, 4),
      ...COMPONENTS.map((component) => field(sigmaMm[component] / 1000, 8, 6)),
      ...correlation.map((value) => field(value, 9, 6)),
      field(latitudeRad / RADIANS_PER_DEGREE, 14, 10),
      field(longitudeRad / RADIANS_PER_DEGREE, 15, 10),
      field(heightM, 11, 5),
      '\n',
    ].join('');
  },
};
