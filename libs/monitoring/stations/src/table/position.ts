import { distanceM, RADIANS_PER_DEGREE, toEcef, toGeodetic, type Ecef } from '@groundshift/geodesy';
import { CARTESIAN_COLUMNS, GEODETIC_COLUMNS, type ColumnName } from './headings';
import type { RowReader } from './row-reader';

/** From below the Dead Sea to above Everest. */
const LOWEST_HEIGHT_M = -500;
const HIGHEST_HEIGHT_M = 9000;
/** Where a row has both kinds of coordinates, the geodetic ones are often rounded for a map. */
const SAME_POINT_M = 100;
/** A station is taken for swapped if it is this far from the others, and swapping brings it near. */
const STRAY_DISTANCE_M = 100_000;
const SWAP_GAIN = 10;
/** Converted coordinates are rounded to 0.1 mm, so that writing the table does not change them. */
const STEPS_PER_METRE = 1e4;

function fromDegrees(latitudeDeg: number, longitudeDeg: number, heightM: number): Ecef {
  const [x, y, z] = toEcef({
    latitudeRad: latitudeDeg * RADIANS_PER_DEGREE,
    longitudeRad: longitudeDeg * RADIANS_PER_DEGREE,
    heightM,
  }).map((metres) => Math.round(metres * STEPS_PER_METRE) / STEPS_PER_METRE);
  return [x, y, z];
}

function allOrNone(
  row: RowReader,
  names: readonly ColumnName[],
  values: (number | undefined)[],
): [number, number, number] | undefined {
  const [first, second, third] = values;
  if (first !== undefined && second !== undefined && third !== undefined)
    return [first, second, third];
  const missing = names.filter((_, at) => values[at] === undefined);
  if (missing.length === names.length) return undefined;
  throw row.fault(
    'table-position',
    `no ${missing.join(' or ')}; give all of ${names.join(', ')} or none`,
  );
}

function isOnEarth(heightM: number): boolean {
  return heightM >= LOWEST_HEIGHT_M && heightM <= HIGHEST_HEIGHT_M;
}

function cartesianPosition(row: RowReader): Ecef | undefined {
  const values = CARTESIAN_COLUMNS.map((name) => row.metres(name));
  const position = allOrNone(row, CARTESIAN_COLUMNS, values);
  if (!position) return undefined;
  const { heightM } = toGeodetic(position);
  if (isOnEarth(heightM)) return position;
  const where = `${(Math.abs(heightM) / 1000).toFixed(1)} km ${heightM < 0 ? 'below' : 'above'}`;
  throw row.fault(
    'table-position',
    `x, y, z is not on Earth but ${where} its surface; give Earth-centred (ECEF) metres, not map coordinates, or leave them blank`,
  );
}

function geodeticPosition(row: RowReader): Ecef | undefined {
  const values = [row.degrees('latitude'), row.degrees('longitude'), row.metres('height')];
  const geodetic = allOrNone(row, GEODETIC_COLUMNS, values);
  if (!geodetic) return undefined;
  const [latitudeDeg, longitudeDeg, heightM] = geodetic;
  if (Math.abs(latitudeDeg) > 90) {
    const hint = Math.abs(longitudeDeg) <= 90 ? ': latitude and longitude seem to be swapped' : '';
    throw row.fault('table-position', `latitude ${row.text('latitude')} is beyond 90°${hint}`);
  }
  if (longitudeDeg < -180 || longitudeDeg > 360)
    throw row.fault(
      'table-position',
      `longitude ${row.text('longitude')} is outside −180° to 360°`,
    );
  if (!isOnEarth(heightM))
    throw row.fault('table-position', `a height of ${heightM} m is not on Earth's surface`);
  return fromDegrees(latitudeDeg, longitudeDeg, heightM);
}

/** The marker that a row gives in either kind of coordinates. Where it has both, x, y, z count. */
export function readPosition(row: RowReader): Ecef | undefined {
  const cartesian = cartesianPosition(row);
  if (!cartesian) return geodeticPosition(row);
  const geodetic = GEODETIC_COLUMNS.every((name) => row.text(name)) && geodeticPosition(row);
  const apartM = geodetic ? distanceM(cartesian, geodetic) : 0;
  if (apartM <= SAME_POINT_M) return cartesian;
  throw row.fault(
    'table-position',
    `x, y, z and latitude, longitude, height are ${apartM.toFixed(0)} m apart`,
  );
}

/** Finds the swapped row whose values are both possible as latitudes, by its distance from the rest. */
export function refuseSwappedRow(rows: RowReader[]): void {
  const points = rows.flatMap((row) => {
    const [latitudeDeg, longitudeDeg] = [row.degrees('latitude'), row.degrees('longitude')];
    return latitudeDeg === undefined || longitudeDeg === undefined
      ? []
      : [{ row, latitudeDeg, longitudeDeg }];
  });
  if (points.length < 2) return;
  const middle = points.toSorted((a, b) => a.latitudeDeg - b.latitudeDeg)[points.length >> 1];
  const centre = fromDegrees(middle.latitudeDeg, middle.longitudeDeg, 0);
  for (const { row, latitudeDeg, longitudeDeg } of points) {
    const awayM = distanceM(centre, fromDegrees(latitudeDeg, longitudeDeg, 0));
    const swappedAwayM = distanceM(centre, fromDegrees(longitudeDeg, latitudeDeg, 0));
    if (awayM < STRAY_DISTANCE_M || swappedAwayM * SWAP_GAIN > awayM) continue;
    throw row.fault(
      'table-position',
      `it lies ${(awayM / 1000).toFixed(0)} km from ${middle.row.text('id')}: latitude and longitude seem to be swapped in one of the two`,
    );
  }
}
