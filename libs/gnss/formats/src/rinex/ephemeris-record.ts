import { BEIDOU_FIRST_GPS_WEEK, BEIDOU_TIME_LAG_S, gpsWeek, WEEK_S } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import {
  type Ephemeris,
  isBeidouGeostationary,
  isModern,
  type KeplerEphemeris,
  type KeplerMessage,
} from '@groundshift/orbits';
import { parseGlonassEphemeris } from './glonass-record';
import { type EphemerisRecord, type Field, openRecord } from './record-fields';

/** Bits of Galileo's data sources field (RINEX 3.04, table A8). */
const FNAV_DATA = 1 << 1;
const CLOCK_FOR_E5A = 1 << 8;
const CLOCK_FOR_E5B = 1 << 9;

/** CNAV has a health bit for each of L1, L2 and L5, in that order (IS-GPS-200, 30.3.3.1.1.2). */
const CNAV_L1_HEALTH_BIT = 4;

export interface ParsedEphemeris {
  ephemeris: Ephemeris;
  /** The record's week number minus the week that its date lies in. */
  weekOffset: number;
}

/** How many lines a record has at least. */
export function recordLines({ satellite, message }: EphemerisRecord): number {
  if (satellite[0] === 'R') return 4;
  return message === 'CNAV' ? 9 : message === 'CNV1' || message === 'CNV2' ? 10 : 8;
}

/** Throws an `InputError` if a field that is needed cannot be read. */
export function parseEphemeris(record: EphemerisRecord): ParsedEphemeris {
  const { satellite, message: named } = record;
  if (satellite[0] === 'R' || named === 'FDMA') {
    return { ephemeris: parseGlonassEphemeris(record), weekOffset: 0 };
  }
  const { reading: clockReading, field } = openRecord(record);
  const message = named ?? messageOf(satellite, field);
  const isNewer = isModern({ message });
  // Week numbers are written in several ways, so the date places the time of week.
  const secondOfWeek = field(3, 0);
  const isBeidou = satellite[0] === 'C';
  // The modern messages of GPS and QZSS have one time for clock and orbit, and another in that field.
  const orbitReading =
    isNewer && !isBeidou
      ? clockReading
      : secondOfWeek + WEEK_S * Math.round((clockReading - secondOfWeek) / WEEK_S);
  const lagS = isBeidou ? BEIDOU_TIME_LAG_S : 0;
  const ephemeris: KeplerEphemeris = {
    satellite,
    message,
    ...(isNewer ? modernFields(message, isBeidou, field) : legacyFields(message, field)),
    clockTime: clockReading + lagS,
    clockBiasS: field(0, 1),
    clockDriftSPerS: field(0, 2),
    clockDriftRateSPerS2: field(0, 3),
    orbitTime: orbitReading + lagS,
    sqrtSemiMajorAxis: field(2, 3),
    eccentricity: field(2, 1),
    inclinationRad: field(4, 0),
    inclinationRateRadPerS: field(5, 0),
    nodeRad: field(3, 2),
    nodeRateRadPerS: field(4, 3),
    perigeeRad: field(4, 2),
    meanAnomalyRad: field(1, 3),
    meanMotionDifferenceRadPerS: field(1, 2),
    cucRad: field(2, 0),
    cusRad: field(2, 2),
    crcM: field(4, 1),
    crsM: field(1, 1),
    cicRad: field(3, 1),
    cisRad: field(3, 3),
  };
  const week = gpsWeek(orbitReading) - (isBeidou ? BEIDOU_FIRST_GPS_WEEK : 0);
  return { ephemeris, weekOffset: isNewer ? 0 : field(5, 2) - week };
}

type MessageFields = Pick<
  KeplerEphemeris,
  | 'issueOfData'
  | 'health'
  | 'accuracyM'
  | 'groupDelayS'
  | 'axisRateMPerS'
  | 'meanMotionRateRadPerS2'
>;

function legacyFields(message: KeplerMessage, field: Field): MessageFields {
  return {
    issueOfData: field(1, 0),
    health: field(6, 1),
    accuracyM: field(6, 0),
    groupDelayS: field(6, message === 'INAV' ? 3 : 2),
  };
}

function modernFields(message: KeplerMessage, isBeidou: boolean, field: Field): MessageFields {
  const health = field(isBeidou ? 8 : 6, 1);
  return {
    // The low byte of the clock's issue is the orbit's, which stands last and may be cut off.
    issueOfData: isBeidou ? field(8, 3) & 0xff : 0,
    health: message === 'CNAV' ? health & CNAV_L1_HEALTH_BIT : health,
    accuracyM: 0,
    groupDelayS: field(isBeidou ? 7 : 6, 2),
    axisRateMPerS: field(1, 0),
    meanMotionRateRadPerS2: field(5, 1),
  };
}

function messageOf(satellite: SatelliteId, field: Field): KeplerMessage {
  if (satellite[0] === 'C') return isBeidouGeostationary(satellite) ? 'D2' : 'D1';
  if (satellite[0] !== 'E') return 'LNAV';
  const sources = field(5, 1);
  return sources & CLOCK_FOR_E5B || !(sources & (FNAV_DATA | CLOCK_FOR_E5A)) ? 'INAV' : 'FNAV';
}
