import { InputError } from '@groundshift/diagnostics';
import {
  BEIDOU_FIRST_GPS_WEEK,
  BEIDOU_TIME_LAG_S,
  DAY_S,
  gpsWeek,
  HOUR_S,
  leapSeconds,
  WEEK_S,
} from '@groundshift/geodesy';
import { systemOf } from '@groundshift/observations';
import {
  type Ephemeris,
  type GlonassEphemeris,
  isModern,
  type KeplerEphemeris,
  type NavigationMessage,
} from '@groundshift/orbits';
import {
  calendarFields,
  headerRecord,
  inRowsOf,
  longDate,
  numberField,
  type Provenance,
  provenanceRecords,
  shortDate,
  textField,
  zeroPadded,
} from './header-records';
import type { RinexVersion } from './observation-layout';

/** Galileo's data-source bits: I/NAV E1-B with the E5b clock; F/NAV E5a-I with the E5a clock. */
const GALILEO_SOURCES: Partial<Record<NavigationMessage, number>> = { INAV: 513, FNAV: 258 };
/** GPS sends an ephemeris from two hours before its reference time; GLONASS from 15 minutes before. */
const GPS_LEAD_S = 2 * HOUR_S;
const GLONASS_LEAD_S = 900;
const GPS_FIT_INTERVAL_H = 4;
/** A two-digit exponent cannot hold anything smaller. */
const SMALLEST_MAGNITUDE = 1e-99;

/** Fortran's `D19.12`. */
function exponentField(value: number, letter: string): string {
  const held = Math.abs(value) < SMALLEST_MAGNITUDE ? 0 : value;
  const [mantissa, exponent] = held.toExponential(12).split('e');
  return `${mantissa}${letter}${exponent[0]}${exponent.slice(1).padStart(2, '0')}`.padStart(19);
}

/** From the second field of the fifth orbit line on, where the systems differ. */
function systemFields(ephemeris: KeplerEphemeris, week: number, secondOfWeek: number): number[] {
  const { accuracyM, health, groupDelayS, issueOfData, message } = ephemeris;
  switch (systemOf(ephemeris.satellite)) {
    case 'E': {
      // Only the message's own group delay is kept, so I/NAV gives it for E5a too.
      const delaysS = [groupDelayS, message === 'INAV' ? groupDelayS : 0];
      return [GALILEO_SOURCES[message] ?? 0, week, 0, accuracyM, health, ...delaysS, secondOfWeek];
    }
    case 'C':
      return [
        0,
        week - BEIDOU_FIRST_GPS_WEEK,
        0,
        accuracyM,
        health,
        groupDelayS,
        0,
        secondOfWeek,
        0,
      ];
    case 'J':
      return [2, week, 1, accuracyM, health, groupDelayS, issueOfData, secondOfWeek, 0];
    default: {
      const sentS = secondOfWeek - GPS_LEAD_S;
      return [1, week, 0, accuracyM, health, groupDelayS, issueOfData, sentS, GPS_FIT_INTERVAL_H];
    }
  }
}

/** A record's time, on its system's scale, and the numbers that follow it. */
interface RecordValues {
  reading: number;
  values: number[];
}

function keplerValues(ephemeris: KeplerEphemeris): RecordValues {
  const { satellite } = ephemeris;
  const lagS = systemOf(satellite) === 'C' ? BEIDOU_TIME_LAG_S : 0;
  const week = gpsWeek(ephemeris.orbitTime - lagS);
  const secondOfWeek = ephemeris.orbitTime - lagS - week * WEEK_S;
  // prettier-ignore
  const values = [
    ephemeris.clockBiasS, ephemeris.clockDriftSPerS, ephemeris.clockDriftRateSPerS2,
    ephemeris.issueOfData, ephemeris.crsM, ephemeris.meanMotionDifferenceRadPerS, ephemeris.meanAnomalyRad,
    ephemeris.cucRad, ephemeris.eccentricity, ephemeris.cusRad, ephemeris.sqrtSemiMajorAxis,
    secondOfWeek, ephemeris.cicRad, ephemeris.nodeRad, ephemeris.cisRad,
    ephemeris.inclinationRad, ephemeris.crcM, ephemeris.perigeeRad, ephemeris.nodeRateRadPerS,
    ephemeris.inclinationRateRadPerS, ...systemFields(ephemeris, week, secondOfWeek),
  ];
  return { reading: ephemeris.clockTime - lagS, values };
}

function glonassValues(ephemeris: GlonassEphemeris, version: RinexVersion): RecordValues {
  const utc = ephemeris.orbitTime - leapSeconds(ephemeris.orbitTime);
  const sentS = Math.max(0, (utc % (version === '2.11' ? DAY_S : WEEK_S)) - GLONASS_LEAD_S);
  const kilometres = (...metres: number[]): number[] => metres.map((value) => value / 1000);
  // prettier-ignore
  const values = [
    ephemeris.clockBiasS, ephemeris.clockDriftSPerS, sentS,
    ...kilometres(ephemeris.xM, ephemeris.xMPerS, ephemeris.xMPerS2), ephemeris.health,
    ...kilometres(ephemeris.yM, ephemeris.yMPerS, ephemeris.yMPerS2), ephemeris.frequencyNumber,
    ...kilometres(ephemeris.zM, ephemeris.zMPerS, ephemeris.zMPerS2), 0,
  ];
  return { reading: utc, values };
}

function clockTimeOf(ephemeris: Ephemeris): number {
  return ephemeris.message === 'FDMA' ? ephemeris.orbitTime : ephemeris.clockTime;
}

function record(ephemeris: Ephemeris, version: RinexVersion): string {
  const { satellite } = ephemeris;
  const { reading, values } =
    ephemeris.message === 'FDMA' ? glonassValues(ephemeris, version) : keplerValues(ephemeris);
  const fields = values.map((value) => exponentField(value, version === '2.11' ? 'D' : 'E'));
  const time = calendarFields(reading);
  const lead =
    version === '2.11'
      ? `${numberField(Number(satellite.slice(1)), 2)} ${shortDate(time)}${numberField(time.second, 5, 1)}`
      : `${satellite} ${longDate(time)} ${zeroPadded(time.second)}`;
  const indent = ' '.repeat(version === '2.11' ? 3 : 4);
  const lines = inRowsOf(4, [lead, ...fields]).map((row) => row.join(''));
  return `${lines.join(`\n${indent}`)}\n`;
}

/** A navigation file, in time order. Version 2.11 holds GPS alone, or GLONASS alone. */
export function writeRinexNavigation(
  ephemerides: Ephemeris[],
  { version = '3.04', ...provenance }: Provenance & { version?: RinexVersion } = {},
): string {
  const systems = [...new Set(ephemerides.map(({ satellite }) => systemOf(satellite)))];
  if (version === '2.11' && !['', 'G', 'R'].includes(systems.join())) {
    throw new InputError(
      'not-in-rinex-2',
      'RINEX 2.11 navigation holds only GPS, or only GLONASS; use RINEX 3',
    );
  }
  if (ephemerides.some(isModern)) throw new RangeError('Only RINEX 4 holds the modern messages');
  const sorted = ephemerides.toSorted((a, b) => clockTimeOf(a) - clockTimeOf(b));
  const first = sorted.length > 0 ? clockTimeOf(sorted[0]) : 0;
  const kind =
    version === '2.11'
      ? systems[0] === 'R'
        ? 'G: GLONASS NAV DATA'
        : 'N: GPS NAV DATA'
      : textField('N: GNSS NAV DATA', 20) + (systems.length === 1 ? systems[0] : 'M');
  return [
    headerRecord(textField(version.padStart(9), 20) + kind, 'RINEX VERSION / TYPE'),
    ...provenanceRecords(provenance, first),
    headerRecord(numberField(leapSeconds(first), 6), 'LEAP SECONDS'),
    headerRecord('', 'END OF HEADER'),
    ...sorted.map((ephemeris) => record(ephemeris, version)),
  ].join('');
}
