import { RADIANS_PER_DEGREE, toCalendar, toGeodetic } from '@groundshift/geodesy';
import { field, type SeriesWriter } from './exported-solution';

const QUALITY = { fixed: 1, float: 2 };

/** RTKLIB writes a covariance as its square root with its sign. */
function crossTermM(correlation: number, firstMm: number, secondMm: number): number {
  return (Math.sign(correlation) * Math.sqrt(Math.abs(correlation) * firstMm * secondMm)) / 1000;
}

/** RTKLIB's solution file, at the middle of each session. Satellites, age and ratio are 0. */
export const POS_WRITER: SeriesWriter = {
  header:
    '% program   : Groundshift\n' +
    '% pos mode  : static\n' +
    '%\n' +
    '% (lat/lon/height=WGS84/ellipsoidal,Q=1:fix,2:float,ns=# of satellites)\n' +
    '%  GPST                  latitude(deg) longitude(deg)  height(m)   Q  ns   sdn(m)   sde(m)' +
    '   sdu(m)  sdne(m)  sdeu(m)  sdun(m) age(s)  ratio\n',
  line({ start, end, fixed, position, sigmaMm: { east, north, up }, correlation = [0, 0, 0] }) {
    const time = toCalendar((start + end) / 2).toISOString();
    const { latitudeRad, longitudeRad, heightM } = toGeodetic(position);
    const [eastNorth, eastUp, northUp] = correlation;
    return [
      `${time.slice(0, 10).replaceAll('-', '/')} ${time.slice(11, 23)}`,
      field(latitudeRad / RADIANS_PER_DEGREE, 14, 9),
      field(longitudeRad / RADIANS_PER_DEGREE, 14, 9),
      field(heightM, 10, 4),
      field(fixed ? QUALITY.fixed : QUALITY.float, 3, 0),
      field(0, 3, 0),
      ...[north, east, up].map((sigmaMm) => field(sigmaMm / 1000, 8, 4)),
      field(crossTermM(eastNorth, east, north), 8, 4),
      field(crossTermM(eastUp, east, up), 8, 4),
      field(crossTermM(northUp, north, up), 8, 4),
      field(0, 6, 2),
      field(0, 6, 1),
      '\n',
    ].join('');
  },
};
