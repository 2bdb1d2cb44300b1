import {
  BEIDOU_TIME_LAG_S,
  EARTH_ROTATION_RAD_PER_S,
  type GpsTime,
  RADIANS_PER_DEGREE,
  SPEED_OF_LIGHT_M_PER_S,
  WEEK_S,
} from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import { glonassTrajectory } from './glonass';
import { type Ephemeris, isModern, type KeplerEphemeris } from './orbit-data';
import type { SatelliteState, Trajectory } from './satellite-state';

interface SystemConstants {
  gravityM3PerS2: number;
  rotationRadPerS: number;
  timeLagS: number;
}

const GPS: SystemConstants = {
  gravityM3PerS2: 3.986005e14,
  rotationRadPerS: EARTH_ROTATION_RAD_PER_S,
  timeLagS: 0,
};
const GALILEO: SystemConstants = { ...GPS, gravityM3PerS2: 3.986004418e14 };
const BEIDOU: SystemConstants = {
  gravityM3PerS2: 3.986004418e14,
  rotationRadPerS: 7.292115e-5,
  timeLagS: BEIDOU_TIME_LAG_S,
};

/** BeiDou gives geostationary elements in a tilted frame, where their node is well defined. */
const GEOSTATIONARY_TILT_RAD = -5 * RADIANS_PER_DEGREE;

export function isBeidouGeostationary(satellite: SatelliteId): boolean {
  const number = Number(satellite.slice(1));
  return satellite[0] === 'C' && (number <= 5 || number >= 59);
}

function eccentricAnomalyRad(meanAnomalyRad: number, eccentricity: number): number {
  let anomaly = meanAnomalyRad;
  for (let pass = 0; pass < 12; pass++) {
    const step =
      (anomaly - eccentricity * Math.sin(anomaly) - meanAnomalyRad) /
      (1 - eccentricity * Math.cos(anomaly));
    anomaly -= step;
    // Newton's method squares the error, so what remains is below a micrometre.
    if (Math.abs(step) < 1e-7) break;
  }
  return anomaly;
}

export function broadcastTrajectory(ephemeris: Ephemeris): Trajectory {
  if (ephemeris.message === 'FDMA') return glonassTrajectory(ephemeris);
  return (time, offsetS) => keplerState(ephemeris, time, offsetS);
}

/**
 * The user algorithm of IS-GPS-200, which Galileo, BeiDou and QZSS share but for their constants.
 * The modern messages add two rates (its table 30-II).
 * The moment is `time + offsetS`, split so that it keeps its nanoseconds.
 */
function keplerState(ephemeris: KeplerEphemeris, time: GpsTime, offsetS: number): SatelliteState {
  const { satellite, eccentricity, sqrtSemiMajorAxis } = ephemeris;
  const system = satellite[0] === 'C' ? BEIDOU : satellite[0] === 'E' ? GALILEO : GPS;
  const { axisRateMPerS = 0, meanMotionRateRadPerS2 = 0 } = ephemeris;
  const ageS = time - ephemeris.orbitTime + offsetS;
  const axisM = sqrtSemiMajorAxis * sqrtSemiMajorAxis;
  const sqrtGravity = Math.sqrt(system.gravityM3PerS2);
  const meanMotion =
    sqrtGravity / (axisM * sqrtSemiMajorAxis) +
    ephemeris.meanMotionDifferenceRadPerS +
    (meanMotionRateRadPerS2 * ageS) / 2;
  const anomaly = eccentricAnomalyRad(ephemeris.meanAnomalyRad + meanMotion * ageS, eccentricity);
  const sinAnomaly = Math.sin(anomaly);
  const cosAnomaly = Math.cos(anomaly);
  const latitude =
    Math.atan2(Math.sqrt(1 - eccentricity ** 2) * sinAnomaly, cosAnomaly - eccentricity) +
    ephemeris.perigeeRad;

  const sinTwice = Math.sin(2 * latitude);
  const cosTwice = Math.cos(2 * latitude);
  const argument = latitude + ephemeris.cusRad * sinTwice + ephemeris.cucRad * cosTwice;
  const radiusM =
    (axisM + axisRateMPerS * ageS) * (1 - eccentricity * cosAnomaly) +
    ephemeris.crsM * sinTwice +
    ephemeris.crcM * cosTwice;
  const inclination =
    ephemeris.inclinationRad +
    ephemeris.inclinationRateRadPerS * ageS +
    ephemeris.cisRad * sinTwice +
    ephemeris.cicRad * cosTwice;

  const geostationary = isBeidouGeostationary(satellite) && !isModern(ephemeris);
  const turnRad = system.rotationRadPerS * ageS;
  const node =
    ephemeris.nodeRad +
    ephemeris.nodeRateRadPerS * ageS -
    system.rotationRadPerS * ((ephemeris.orbitTime - system.timeLagS) % WEEK_S) -
    (geostationary ? 0 : turnRad);
  const towardsNodeM = radiusM * Math.cos(argument);
  const acrossNodeM = radiusM * Math.sin(argument);
  const equatorialM = acrossNodeM * Math.cos(inclination);
  const sinNode = Math.sin(node);
  const cosNode = Math.cos(node);

  const clockAgeS = time - ephemeris.clockTime + offsetS;
  const relativityS =
    (-2 * sqrtGravity * sqrtSemiMajorAxis * eccentricity * sinAnomaly) /
    SPEED_OF_LIGHT_M_PER_S ** 2;
  const state = {
    x: towardsNodeM * cosNode - equatorialM * sinNode,
    y: towardsNodeM * sinNode + equatorialM * cosNode,
    z: acrossNodeM * Math.sin(inclination),
    clockS:
      ephemeris.clockBiasS +
      (ephemeris.clockDriftSPerS + ephemeris.clockDriftRateSPerS2 * clockAgeS) * clockAgeS +
      relativityS -
      ephemeris.groupDelayS,
  };
  return geostationary ? untilted(state, turnRad) : state;
}

function untilted({ x, y, z, clockS }: SatelliteState, turnRad: number): SatelliteState {
  const sinTilt = Math.sin(GEOSTATIONARY_TILT_RAD);
  const cosTilt = Math.cos(GEOSTATIONARY_TILT_RAD);
  const levelY = y * cosTilt + z * sinTilt;
  return {
    x: x * Math.cos(turnRad) + levelY * Math.sin(turnRad),
    y: levelY * Math.cos(turnRad) - x * Math.sin(turnRad),
    z: z * cosTilt - y * sinTilt,
    clockS,
  };
}
