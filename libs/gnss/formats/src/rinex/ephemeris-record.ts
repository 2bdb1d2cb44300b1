import { InputError } from '@groundshift/diagnostics';
import { BEIDOU_FIRST_GPS_WEEK, BEIDOU_TIME_LAG_S, gpsWeek, WEEK_S } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';
import type { Ephemeris, NavigationMessage } from '@groundshift/orbits';
import { parseNumber, parseNumbers } from '../text/numbers';
import { quoted } from '../text/quoted';
import { calendarTime } from '../time-systems';

export const RECORD_LINES = 8;
const FIELD_WIDTH = 19;
const SATELLITE = /^[a-z]?[ \d]\d/i;

/** Bits of Galileo's data sources field (RINEX 3.04, table A8). */
const FNAV_DATA = 1 << 1;
const CLOCK_FOR_E5A = 1 << 8;
const CLOCK_FOR_E5B = 1 << 9;

/** The lines of one Keplerian ephemeris. GPS, Galileo, BeiDou and QZSS share their layout. */
export interface EphemerisRecord {
  satellite: SatelliteId;
  /** RINEX 4 names it; before, it follows from the satellite and the data. */
  message?: NavigationMessage;
  lines: string[];
  firstLine: number;
}

export interface ParsedEphemeris {
  ephemeris: Ephemeris;
  /** The record's week number minus the week that its date lies in. */
  weekOffset: number;
}

/** Throws an `InputError` if a field that is needed cannot be read. */
export function parseEphemeris(record: EphemerisRecord): ParsedEphemeris {
  const { satellite, lines, firstLine } = record;
  const indent = indentOf(lines);
  const field = (row: number, column: number): number => readField(record, indent, row, column);
  const message = record.message ?? messageOf(satellite, field);
  const clockReading = calendarTime(
    parseNumbers(lines[0].slice(0, indent + FIELD_WIDTH).replace(SATELLITE, '')),
  );
  if (Number.isNaN(clockReading)) throw unreadable('its date is unreadable', firstLine);
  // Week numbers are written in several ways, so the date places the time of week.
  const secondOfWeek = field(3, 0);
  const orbitReading = secondOfWeek + WEEK_S * Math.round((clockReading - secondOfWeek) / WEEK_S);
  const isBeidou = satellite[0] === 'C';
  const lagS = isBeidou ? BEIDOU_TIME_LAG_S : 0;
  const ephemeris: Ephemeris = {
    satellite,
    message,
    issueOfData: field(1, 0),
    health: field(6, 1),
    accuracyM: field(6, 0),
    clockTime: clockReading + lagS,
    clockBiasS: field(0, 1),
    clockDriftSPerS: field(0, 2),
    clockDriftRateSPerS2: field(0, 3),
    groupDelayS: field(6, message === 'INAV' ? 3 : 2),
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
  return { ephemeris, weekOffset: field(5, 2) - week };
}

/**
 * Three blanks go with RINEX 2's satellite numbers and four with letters, but files of systems that
 * RINEX 2 does not define mix the two. The first five lines are always full, which shows the truth.
 */
function indentOf(lines: string[]): number {
  const [first, ...others] = lines
    .slice(0, 5)
    .map((line) => line.trimEnd().length - 4 * FIELD_WIDTH);
  const isShown = (first === 3 || first === 4) && others.every((indent) => indent === first);
  if (isShown) return first;
  return /^[a-z]/i.test(lines[0]) ? 4 : 3;
}

/** A blank field is zero, as in Fortran. */
function readField(record: EphemerisRecord, indent: number, row: number, column: number): number {
  const start = indent + column * FIELD_WIDTH;
  const text = record.lines[row].slice(start, start + FIELD_WIDTH);
  if (text.trim() === '') return 0;
  const value = text.length === FIELD_WIDTH ? parseNumber(text) : NaN;
  if (!Number.isNaN(value)) return value;
  const cause = `${quoted(text)} is not a whole field with a number`;
  throw unreadable(cause, record.firstLine + row);
}

function messageOf(
  satellite: SatelliteId,
  field: (row: number, column: number) => number,
): NavigationMessage {
  if (satellite[0] === 'C') {
    const number = Number(satellite.slice(1));
    return number <= 5 || number >= 59 ? 'D2' : 'D1';
  }
  if (satellite[0] !== 'E') return 'LNAV';
  const sources = field(5, 1);
  return sources & CLOCK_FOR_E5B || !(sources & (FNAV_DATA | CLOCK_FOR_E5A)) ? 'INAV' : 'FNAV';
}

function unreadable(cause: string, line: number): InputError {
  return new InputError('damaged-record', cause, { line });
}
