import { InputError } from '@groundshift/diagnostics';
import {
  BEIDOU_FIRST_GPS_WEEK,
  BEIDOU_TIME_LAG_S,
  gpsWeek,
  HOUR_S,
  leapSeconds,
  WEEK_S,
} from '@groundshift/geodesy';
import { systemOf } from '@groundshift/observations';
import type { Ephemeris, NavigationMessage } from '@groundshift/orbits';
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
/** GPS sends an ephemeris from two hours before its reference time; the others from about that time. */
const GPS_LEAD_S = 2 * HOUR_S;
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
function systemFields(ephemeris: Ephemeris, week: number, secondOfWeek: number): number[] {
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

function record(ephemeris: Ephemeris, version: RinexVersion): string {
  const { satellite } = ephemeris;
  const lagS = systemOf(satellite) === 'C' ? BEIDOU_TIME_LAG_S : 0;
  const week = gpsWeek(ephemeris.orbitTime - lagS);
  const secondOfWeek = ephemeris.orbitTime - lagS - week * WEEK_S;
  // prettier-ignore
  const fields = [
    ephemeris.clockBiasS, ephemeris.clockDriftSPerS, ephemeris.clockDriftRateSPerS2,
    ephemeris.issueOfData, ephemeris.crsM, ephemeris.meanMotionDifferenceRadPerS, ephemeris.meanAnomalyRad,
    ephemeris.cucRad, ephemeris.eccentricity, ephemeris.cusRad, ephemeris.sqrtSemiMajorAxis,
    secondOfWeek, ephemeris.cicRad, ephemeris.nodeRad, ephemeris.cisRad,
    ephemeris.inclinationRad, ephemeris.crcM, ephemeris.perigeeRad, ephemeris.nodeRateRadPerS,
    ephemeris.inclinationRateRadPerS, ...systemFields(ephemeris, week, secondOfWeek),
  ].map((value) => exponentField(value, version === '2.11' ? 'D' : 'E'));
  const time = calendarFields(ephemeris.clockTime - lagS);
  const lead =
    version === '2.11'
      ? `${numberField(Number(satellite.slice(1)), 2)} ${shortDate(time)}${numberField(time.second, 5, 1)}`
      : `${satellite} ${longDate(time)} ${zeroPadded(time.second)}`;
  const indent = ' '.repeat(version === '2.11' ? 3 : 4);
  const lines = inRowsOf(4, [lead, ...fields]).map((row) => row.join(''));
  return `${lines.join(`\n${indent}`)}\n`;
}

/** A navigation file, in time order. Version 2.11 holds GPS alone. */
export function writeRinexNavigation(
  ephemerides: Ephemeris[],
  { version = '3.04', ...provenance }: Provenance & { version?: RinexVersion } = {},
): string {
  const systems = [...new Set(ephemerides.map(({ satellite }) => systemOf(satellite)))];
  if (version === '2.11' && systems.some((system) => system !== 'G')) {
    throw new InputError('not-in-rinex-2', 'RINEX 2.11 navigation holds only GPS; use RINEX 3');
  }
  const sorted = ephemerides.toSorted((a, b) => a.clockTime - b.clockTime);
  const first = sorted[0]?.clockTime ?? 0;
  const kind =
    version === '2.11'
      ? 'N: GPS NAV DATA'
      : textField('N: GNSS NAV DATA', 20) + (systems.length === 1 ? systems[0] : 'M');
  return [
    headerRecord(textField(version.padStart(9), 20) + kind, 'RINEX VERSION / TYPE'),
    ...provenanceRecords(provenance, first),
    headerRecord(numberField(leapSeconds(first), 6), 'LEAP SECONDS'),
    headerRecord('', 'END OF HEADER'),
    ...sorted.map((ephemeris) => record(ephemeris, version)),
  ].join('');
}
