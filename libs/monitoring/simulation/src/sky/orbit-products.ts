import {
  BEIDOU_TIME_LAG_S,
  type GpsTime,
  HOUR_S,
  leapSeconds,
  RADIANS_PER_DEGREE,
  SPEED_OF_LIGHT_M_PER_S,
  type TimeSpan,
  WEEK_S,
} from '@groundshift/geodesy';
import type { SolvedSystem } from '@groundshift/observations';
import type { Ephemeris, GlonassEphemeris, KeplerMessage, PreciseOrbit } from '@groundshift/orbits';
import { type Key, mix, normal, subkey } from '../random/keyed-random';
import { type Satellite, SYSTEM_CONSTANTS } from './constellations';
import { meanAnomalyAt, nodeLongitudeAt, productClockS, trueState, wrapped } from './true-orbit';

type KeplerSystem = Exclude<SolvedSystem, 'R'>;

const BROADCASTS: Record<
  KeplerSystem,
  { message: KeplerMessage; renewalS: number; timeLagS: number; accuracyM: number }
> = {
  G: { message: 'LNAV', renewalS: 2 * HOUR_S, timeLagS: 0, accuracyM: 2 },
  J: { message: 'LNAV', renewalS: HOUR_S, timeLagS: 0, accuracyM: 2 },
  E: { message: 'INAV', renewalS: HOUR_S, timeLagS: 0, accuracyM: 3.12 },
  C: { message: 'D1', renewalS: HOUR_S, timeLagS: BEIDOU_TIME_LAG_S, accuracyM: 2 },
};

/** BDS-SIS-ICD-B1I 5.2.4.12: geostationary elements refer to a plane tilted about the X axis. */
const BEIDOU_GEOSTATIONARY_TILT_RAD = 5 * RADIANS_PER_DEGREE;
/** The issue of data must fit eight bits. */
const ISSUES_OF_DATA = 240;
/** GLONASS's states are for a quarter past and a quarter to each hour of UTC. */
const GLONASS_RENEWAL_S = 1800;
const PRECISE_SPACING_S = 900;

interface Orientation {
  inclinationRad: number;
  nodeLongitudeRad: number;
  perigeeRad: number;
}

/** The same orbit in the frame that a receiver turns by -5° about X to reach Earth-fixed axes. */
function tilted({ inclinationRad, nodeLongitudeRad, perigeeRad }: Orientation): Orientation {
  const sinTilt = Math.sin(BEIDOU_GEOSTATIONARY_TILT_RAD);
  const cosTilt = Math.cos(BEIDOU_GEOSTATIONARY_TILT_RAD);
  const [sinI, cosI] = [Math.sin(inclinationRad), Math.cos(inclinationRad)];
  const [sinNode, cosNode] = [Math.sin(nodeLongitudeRad), Math.cos(nodeLongitudeRad)];
  // The spherical triangle of the two equators and the orbit.
  return {
    inclinationRad: Math.acos(cosI * cosTilt + sinI * sinTilt * cosNode),
    nodeLongitudeRad: Math.atan2(sinI * sinNode, sinI * cosNode * cosTilt - cosI * sinTilt),
    perigeeRad:
      perigeeRad + Math.atan2(-sinTilt * sinNode, sinI * cosTilt - cosI * sinTilt * cosNode),
  };
}

/** The elements that reproduce the true orbit exactly around `time`, but for the error asked for. */
function ephemerisAt(satellite: Satellite, time: GpsTime, errorM: number, key: Key): Ephemeris {
  const { message, renewalS, timeLagS, accuracyM } = BROADCASTS[satellite.system as KeplerSystem];
  const { gravityM3PerS2, earthRateRadPerS } = SYSTEM_CONSTANTS[satellite.system];
  const upright = { ...satellite, nodeLongitudeRad: nodeLongitudeAt(satellite, time) };
  const isTilted = satellite.system === 'C' && satellite.geostationary;
  const orientation = isTilted ? tilted(upright) : upright;
  const issue = Math.floor(time / renewalS);
  // Shares of the error typical of broadcast orbits: mostly along the track, least in radius.
  const error = (share: number, index: number): number =>
    errorM * share * normal(mix(key, issue), index);
  const axisM = satellite.semiMajorAxisM + error(0.15, 0);
  return {
    satellite: satellite.id,
    message: isTilted ? 'D2' : message,
    issueOfData: issue % ISSUES_OF_DATA,
    health: 0,
    accuracyM,
    clockTime: time,
    clockBiasS: productClockS(satellite, time) + error(0.3, 1) / SPEED_OF_LIGHT_M_PER_S,
    clockDriftSPerS: satellite.clockDriftSPerS,
    clockDriftRateSPerS2: 0,
    groupDelayS: satellite.groupDelayS,
    orbitTime: time,
    sqrtSemiMajorAxis: Math.sqrt(axisM),
    eccentricity: satellite.eccentricity,
    inclinationRad: orientation.inclinationRad + error(0.6, 2) / axisM,
    inclinationRateRadPerS: 0,
    nodeRad: wrapped(
      orientation.nodeLongitudeRad + earthRateRadPerS * ((time - timeLagS) % WEEK_S),
    ),
    nodeRateRadPerS: satellite.nodeRateRadPerS,
    perigeeRad: wrapped(orientation.perigeeRad),
    meanAnomalyRad: wrapped(meanAnomalyAt(satellite, time) + error(0.89, 3) / axisM),
    meanMotionDifferenceRadPerS:
      satellite.meanMotionRadPerS - Math.sqrt(gravityM3PerS2 / axisM ** 3),
    cucRad: satellite.alongRippleRad[0],
    cusRad: satellite.alongRippleRad[1],
    crcM: satellite.radialRippleM[0],
    crsM: satellite.radialRippleM[1],
    cicRad: satellite.tiltRippleRad[0],
    cisRad: satellite.tiltRippleRad[1],
  };
}

/** The true state at `time`, but for the error asked for. The simulated Moon and Sun do not pull. */
function glonassStateAt(
  satellite: Satellite,
  time: GpsTime,
  errorM: number,
  key: Key,
): GlonassEphemeris {
  const [before, now, after] = [-0.5, 0, 0.5].map((offsetS) =>
    trueState(satellite, time + offsetS),
  );
  const error = (index: number): number =>
    (errorM / Math.sqrt(3)) * normal(mix(key, Math.floor(time / GLONASS_RENEWAL_S)), index);
  return {
    satellite: satellite.id,
    message: 'FDMA',
    health: 0,
    frequencyNumber: satellite.frequencyNumber ?? 0,
    orbitTime: time,
    clockBiasS: now.clockS + error(3) / SPEED_OF_LIGHT_M_PER_S,
    clockDriftSPerS: after.clockS - before.clockS,
    xM: now.xM + error(0),
    yM: now.yM + error(1),
    zM: now.zM + error(2),
    xMPerS: after.xM - before.xM,
    yMPerS: after.yM - before.yM,
    zMPerS: after.zM - before.zM,
    xMPerS2: 0,
    yMPerS2: 0,
    zMPerS2: 0,
  };
}

/** The multiples of a step from the last at or before a span's start to the first at or after its end. */
function covering({ start, end }: TimeSpan, stepS: number): GpsTime[] {
  const first = Math.floor(start / stepS);
  const length = Math.ceil(end / stepS) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * stepS);
}

export function broadcastEphemerides(
  satellite: Satellite,
  span: TimeSpan,
  errorM: number,
  key: Key,
): Ephemeris[] {
  const satelliteKey = subkey(key, satellite.id);
  // A live receiver has only elements from the past, and some programs use no others.
  const withPrevious = { start: span.start - 1, end: span.end };
  if (satellite.system === 'R') {
    return covering(withPrevious, GLONASS_RENEWAL_S)
      .map((halfHour) => halfHour + GLONASS_RENEWAL_S / 2)
      .map((utc) => glonassStateAt(satellite, utc + leapSeconds(utc), errorM, satelliteKey));
  }
  const { renewalS, timeLagS } = BROADCASTS[satellite.system];
  return covering(withPrevious, renewalS).map((time) =>
    ephemerisAt(satellite, time + timeLagS, errorM, satelliteKey),
  );
}

export function preciseOrbit(satellite: Satellite, span: TimeSpan): PreciseOrbit {
  const times = covering(span, PRECISE_SPACING_S);
  const states = times.map((time) => trueState(satellite, time));
  return {
    satellite: satellite.id,
    source: 'FIT SIM',
    rank: 2,
    time: Float64Array.from(times),
    positionM: Float64Array.from(states.flatMap(({ xM, yM, zM }) => [xM, yM, zM])),
    clockS: Float64Array.from(times, (time) => productClockS(satellite, time)),
  };
}
