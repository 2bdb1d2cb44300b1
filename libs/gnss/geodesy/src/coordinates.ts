import { WGS84_FLATTENING, WGS84_SEMI_MAJOR_AXIS_M } from './constants';

/** Earth-centred, Earth-fixed X, Y and Z in metres. */
export type Ecef = readonly [number, number, number];

/** East, north and up in metres. */
export type Enu = readonly [number, number, number];

/** On the WGS 84 ellipsoid. */
export interface Geodetic {
  latitudeRad: number;
  longitudeRad: number;
  heightM: number;
}

/** The unit vectors of a local horizon, in ECEF. */
export interface LocalFrame {
  east: Ecef;
  north: Ecef;
  up: Ecef;
}

const ECCENTRICITY_SQUARED = WGS84_FLATTENING * (2 - WGS84_FLATTENING);

function primeVerticalRadiusM(latitudeRad: number): number {
  return WGS84_SEMI_MAJOR_AXIS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitudeRad) ** 2);
}

export function toEcef({ latitudeRad, longitudeRad, heightM }: Geodetic): Ecef {
  const radiusM = primeVerticalRadiusM(latitudeRad);
  const equatorialM = (radiusM + heightM) * Math.cos(latitudeRad);
  return [
    equatorialM * Math.cos(longitudeRad),
    equatorialM * Math.sin(longitudeRad),
    (radiusM * (1 - ECCENTRICITY_SQUARED) + heightM) * Math.sin(latitudeRad),
  ];
}

export function toGeodetic([x, y, z]: Ecef): Geodetic {
  const equatorialM = Math.hypot(x, y);
  let latitudeRad = Math.atan2(z, equatorialM * (1 - ECCENTRICITY_SQUARED));
  let raisedZ = z;
  // Each pass gains over two digits.
  for (let pass = 0; pass < 6; pass++) {
    raisedZ = z + ECCENTRICITY_SQUARED * primeVerticalRadiusM(latitudeRad) * Math.sin(latitudeRad);
    latitudeRad = Math.atan2(raisedZ, equatorialM);
  }
  const heightM = Math.hypot(equatorialM, raisedZ) - primeVerticalRadiusM(latitudeRad);
  return { latitudeRad, longitudeRad: Math.atan2(y, x), heightM };
}

export function localFrame(place: Ecef): LocalFrame {
  const { latitudeRad, longitudeRad } = toGeodetic(place);
  const [sinLat, cosLat] = [Math.sin(latitudeRad), Math.cos(latitudeRad)];
  const [sinLon, cosLon] = [Math.sin(longitudeRad), Math.cos(longitudeRad)];
  return {
    east: [-sinLon, cosLon, 0],
    north: [-sinLat * cosLon, -sinLat * sinLon, cosLat],
    up: [cosLat * cosLon, cosLat * sinLon, sinLat],
  };
}

export function dot(a: Ecef, b: Ecef): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function distanceM(a: Ecef, b: Ecef): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** Where `point` lies as seen from `origin`. Pass the frame when converting many points. */
export function toEnu(point: Ecef, origin: Ecef, frame: LocalFrame = localFrame(origin)): Enu {
  const offset: Ecef = [point[0] - origin[0], point[1] - origin[1], point[2] - origin[2]];
  return [dot(offset, frame.east), dot(offset, frame.north), dot(offset, frame.up)];
}

/** The inverse of `toEnu`. */
export function fromEnu(offset: Enu, origin: Ecef, frame: LocalFrame = localFrame(origin)): Ecef {
  const along = (axis: number): number =>
    origin[axis] + dot(offset, [frame.east[axis], frame.north[axis], frame.up[axis]]);
  return [along(0), along(1), along(2)];
}
