import { RADIANS_PER_DEGREE, WGS84_SEMI_MAJOR_AXIS_M } from './constants';
import { dot, type Ecef } from './coordinates';
import { type GpsTime, modifiedJulianDate } from './gps-time';

/** A body that raises tides: its direction, and the height of its equilibrium tide. */
export interface TideRaiser {
  direction: Ecef;
  amplitudeM: number;
}

const LOVE_NUMBER = 0.6078;
const SHIDA_NUMBER = 0.0847;
const MOON_TO_EARTH_MASS = 0.0123000371;
const SUN_TO_EARTH_MASS = 332_946.0482;
const ASTRONOMICAL_UNIT_M = 149_597_870_700;
const J2000_MJD = 51_544.5;

const sin = (degrees: number): number => Math.sin(degrees * RADIANS_PER_DEGREE);
const cos = (degrees: number): number => Math.cos(degrees * RADIANS_PER_DEGREE);

function raiser(
  days: number,
  longitudeDeg: number,
  latitudeDeg: number,
  distanceM: number,
  massRatio: number,
): TideRaiser {
  const obliquityDeg = 23.439 - 4e-7 * days;
  const siderealDeg = 280.46061837 + 360.98564736629 * days;
  const x = cos(latitudeDeg) * cos(longitudeDeg);
  const eclipticY = cos(latitudeDeg) * sin(longitudeDeg);
  const y = eclipticY * cos(obliquityDeg) - sin(latitudeDeg) * sin(obliquityDeg);
  const z = eclipticY * sin(obliquityDeg) + sin(latitudeDeg) * cos(obliquityDeg);
  return {
    direction: [
      x * cos(siderealDeg) + y * sin(siderealDeg),
      y * cos(siderealDeg) - x * sin(siderealDeg),
      z,
    ],
    amplitudeM: massRatio * WGS84_SEMI_MAJOR_AXIS_M * (WGS84_SEMI_MAJOR_AXIS_M / distanceM) ** 3,
  };
}

/** The Sun and the Moon from the leading terms of their series, good to a few tenths of a degree. */
export function tideRaisers(time: GpsTime): TideRaiser[] {
  const days = modifiedJulianDate(time) - J2000_MJD;
  const sunAnomaly = 357.528 + 0.9856003 * days;
  const sunLongitude = 280.46 + 0.9856474 * days + 1.915 * sin(sunAnomaly);
  const sunDistanceM = ASTRONOMICAL_UNIT_M * (1.00014 - 0.01671 * cos(sunAnomaly));

  const anomaly = 134.963 + 13.064993 * days;
  const elongation = 297.85 + 12.190749 * days;
  const fromNode = 93.272 + 13.22935 * days;
  const evection = 2 * elongation - anomaly;
  const moonLongitude =
    218.316 +
    13.176396 * days +
    6.289 * sin(anomaly) +
    1.274 * sin(evection) +
    0.658 * sin(2 * elongation) +
    0.214 * sin(2 * anomaly) -
    0.186 * sin(sunAnomaly);
  const moonLatitude =
    5.128 * sin(fromNode) + 0.281 * sin(anomaly + fromNode) + 0.278 * sin(anomaly - fromNode);
  const moonDistanceKm =
    385_001 - 20_905 * cos(anomaly) - 3699 * cos(evection) - 2956 * cos(2 * elongation);
  return [
    raiser(days, sunLongitude, 0, sunDistanceM, SUN_TO_EARTH_MASS),
    raiser(days, moonLongitude, moonLatitude, 1000 * moonDistanceKm, MOON_TO_EARTH_MASS),
  ];
}

/**
 * The degree-2 solid Earth tide of the IERS Conventions (2010), eq. 7.5, at a place with the given
 * vertical. The terms left out reach 15 mm at a station, and under 0.5 mm between two 200 km apart.
 */
export function solidTideM(up: Ecef, raisers: TideRaiser[]): Ecef {
  const shift: [number, number, number] = [0, 0, 0];
  for (const { direction, amplitudeM } of raisers) {
    const cosZenith = dot(direction, up);
    const across = 3 * SHIDA_NUMBER * cosZenith;
    const radial = LOVE_NUMBER * (1.5 * cosZenith ** 2 - 0.5) - across * cosZenith;
    for (let axis = 0; axis < 3; axis++) {
      shift[axis] += amplitudeM * (radial * up[axis] + across * direction[axis]);
    }
  }
  return shift;
}
