import {
  DAY_S,
  dot,
  type Ecef,
  type GpsTime,
  gpsTimeOf,
  leapSeconds,
  RADIANS_PER_DEGREE,
  WGS84_SEMI_MAJOR_AXIS_M,
} from '@groundshift/geodesy';

const J2000 = gpsTimeOf(2000, 1, 1, 12);
const TERRESTRIAL_TIME_LEAD_S = 51.184;
const ASTRONOMICAL_UNIT_M = 1.495978707e11;
const LOVE_NUMBER = 0.6078;
const SHIDA_NUMBER = 0.0847;

interface Body {
  longitudeDeg: number;
  latitudeDeg: number;
  distanceM: number;
  earthMasses: number;
}

const sinDeg = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
const cosDeg = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);

/** The Astronomical Almanac's low-precision Sun, good to 0.01°, on the ecliptic of date. */
function sun(days: number): Body {
  const anomalyDeg = 357.528 + 0.9856003 * days;
  return {
    longitudeDeg:
      280.46 + 0.9856474 * days + 1.915 * sinDeg(anomalyDeg) + 0.02 * sinDeg(2 * anomalyDeg),
    latitudeDeg: 0,
    distanceM: ASTRONOMICAL_UNIT_M * (1.00014 - 0.01671 * cosDeg(anomalyDeg)),
    earthMasses: 332_946,
  };
}

/** The Moon's largest periodic terms, good to 0.3°. */
function moon(days: number): Body {
  const anomaly = 134.963 + 13.064993 * days;
  const elongation = 297.85 + 12.190749 * days;
  const fromNode = 93.272 + 13.22935 * days;
  const evection = 2 * elongation - anomaly;
  return {
    longitudeDeg:
      218.316 +
      13.176396 * days +
      6.289 * sinDeg(anomaly) +
      1.274 * sinDeg(evection) +
      0.658 * sinDeg(2 * elongation) +
      0.214 * sinDeg(2 * anomaly) -
      0.185 * sinDeg(357.528 + 0.9856003 * days) -
      0.114 * sinDeg(2 * fromNode),
    latitudeDeg:
      5.128 * sinDeg(fromNode) +
      0.281 * sinDeg(anomaly + fromNode) +
      0.278 * sinDeg(anomaly - fromNode) +
      0.173 * sinDeg(2 * elongation - fromNode),
    distanceM:
      385_001_000 -
      20_905_000 * cosDeg(anomaly) -
      3_699_000 * cosDeg(evection) -
      2_956_000 * cosDeg(2 * elongation) -
      570_000 * cosDeg(2 * anomaly),
    earthMasses: 0.0123000371,
  };
}

function earthFixedDirection({ longitudeDeg, latitudeDeg }: Body, siderealDeg: number): Ecef {
  const obliquityDeg = 23.437;
  const x = cosDeg(latitudeDeg) * cosDeg(longitudeDeg);
  const inEcliptic = cosDeg(latitudeDeg) * sinDeg(longitudeDeg);
  const y = inEcliptic * cosDeg(obliquityDeg) - sinDeg(latitudeDeg) * sinDeg(obliquityDeg);
  const z = inEcliptic * sinDeg(obliquityDeg) + sinDeg(latitudeDeg) * cosDeg(obliquityDeg);
  const [sine, cosine] = [sinDeg(siderealDeg), cosDeg(siderealDeg)];
  return [x * cosine + y * sine, y * cosine - x * sine, z];
}

/** The degree-2 displacement by the Moon and the Sun: IERS Conventions 2010, eq. 7.5. */
export function solidEarthTideM(place: Ecef, time: GpsTime): Ecef {
  const days = (time + TERRESTRIAL_TIME_LEAD_S - J2000) / DAY_S;
  const siderealDeg = 280.46061837 + (360.98564736629 * (time - leapSeconds(time) - J2000)) / DAY_S;
  const radiusM = Math.hypot(...place);
  const up: Ecef = [place[0] / radiusM, place[1] / radiusM, place[2] / radiusM];
  const shiftM: [number, number, number] = [0, 0, 0];
  for (const body of [moon(days), sun(days)]) {
    const towards = earthFixedDirection(body, siderealDeg);
    const cosine = dot(towards, up);
    const scaleM = (body.earthMasses * WGS84_SEMI_MAJOR_AXIS_M ** 4) / body.distanceM ** 3;
    const radial = LOVE_NUMBER * (1.5 * cosine ** 2 - 0.5);
    for (let axis = 0; axis < 3; axis++) {
      const transverse = 3 * SHIDA_NUMBER * cosine * (towards[axis] - cosine * up[axis]);
      shiftM[axis] += scaleM * (radial * up[axis] + transverse);
    }
  }
  return shiftM;
}
