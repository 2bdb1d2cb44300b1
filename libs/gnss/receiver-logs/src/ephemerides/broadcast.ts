import { gpsWeek, HOUR_S, WEEK_S, type GpsTime } from '@groundshift/geodesy';
import { systemOf, type SatelliteId } from '@groundshift/observations';
import {
  isBeidouGeostationary,
  type KeplerEphemeris,
  type NavigationMessage,
} from '@groundshift/orbits';
import { MalformedMessage } from '../bits/bit-reader';
import { modulo, nearestInPeriod } from '../dating/periods';
import { satelliteNumber } from '../measurements/satellite-id';
import type { BroadcastFields, FieldName } from './bit-layout';
import { BROADCAST_SCALES, type BroadcastScales, type KeplerSystem } from './broadcast-scales';

/** An ephemeris that is being broadcast has its reference time within this of the present. */
export const CURRENT_EPHEMERIS_S = 4 * HOUR_S;
/** In √m: from below the GPS orbit to above the geostationary one. */
const SQRT_AXIS_RANGE = [5000, 6600];
/** What RINEX writes when Galileo predicts no accuracy. */
const UNKNOWN_ACCURACY_M = -1;
const UNKNOWN_ACCURACY_INDEX = 255;

/** Where each of Galileo's flags stands in the RINEX health field. */
const HEALTH_SHIFTS: [FieldName, number][] = [
  ['health', 0],
  ['e1Validity', 0],
  ['e1Health', 1],
  ['e5aValidity', 3],
  ['e5aHealth', 4],
  ['e5bValidity', 6],
  ['e5bHealth', 7],
];

/** An ephemeris as it was sent. */
export interface Broadcast {
  satellite: SatelliteId;
  message: NavigationMessage;
  fields: BroadcastFields;
}

export function scalesOf(satellite: SatelliteId): BroadcastScales {
  return BROADCAST_SCALES[systemOf(satellite) as KeplerSystem];
}

export function beidouMessage(satellite: SatelliteId): NavigationMessage {
  return isBeidouGeostationary(satellite) ? 'D2' : 'D1';
}

/** The orbit's reference time in the first cycle of the system's week number. */
export function statedOrbitTime({ satellite, fields }: Broadcast): GpsTime {
  const { firstWeek, timeUnitS, lagS } = scalesOf(satellite);
  return (firstWeek + (fields.week ?? 0)) * WEEK_S + (fields.toe ?? 0) * timeUnitS + lagS;
}

/** Near the week's end, senders differ on whether the number is the orbit's week or the present one. */
export function isNearWeekEnd(time: GpsTime): boolean {
  return Math.abs(time - nearestInPeriod(0, WEEK_S, time)) <= CURRENT_EPHEMERIS_S;
}

function orbitTimeOf(broadcast: Broadcast, heardAt: GpsTime): GpsTime {
  const cycleS = scalesOf(broadcast.satellite).weekCycle * WEEK_S;
  const stated = nearestInPeriod(statedOrbitTime(broadcast), cycleS, heardAt);
  const isWeekOff = Math.abs(Math.abs(stated - heardAt) - WEEK_S) <= CURRENT_EPHEMERIS_S;
  return isWeekOff && isNearWeekEnd(stated) ? nearestInPeriod(stated, WEEK_S, heardAt) : stated;
}

export function toEphemeris(broadcast: Broadcast, heardAt: GpsTime): KeplerEphemeris {
  const { satellite, message, fields } = broadcast;
  const { timeUnitS, lagS, elements, accuraciesM } = scalesOf(satellite);
  const orbitTime = orbitTimeOf(broadcast, heardAt);
  const ephemeris = {
    satellite,
    message,
    health: HEALTH_SHIFTS.reduce((all, [name, shift]) => all | ((fields[name] ?? 0) << shift), 0),
    accuracyM: accuraciesM[fields.accuracy ?? 0] ?? UNKNOWN_ACCURACY_M,
    clockTime: nearestInPeriod((fields.toc ?? 0) * timeUnitS + lagS, WEEK_S, orbitTime),
    orbitTime,
  } as KeplerEphemeris;
  for (const [element, field, unit] of elements) ephemeris[element] = (fields[field] ?? 0) * unit;
  const { sqrtSemiMajorAxis } = ephemeris;
  if (sqrtSemiMajorAxis < SQRT_AXIS_RANGE[0] || sqrtSemiMajorAxis > SQRT_AXIS_RANGE[1])
    throw new MalformedMessage("its orbit is no navigation satellite's");
  return ephemeris;
}

/** Rounds an ephemeris to its system's units. Throws if its times fall between them. */
export function toBroadcastFields(ephemeris: KeplerEphemeris): BroadcastFields {
  const { satellite, accuracyM, orbitTime, clockTime } = ephemeris;
  const { firstWeek, timeUnitS, lagS, elements, accuraciesM } = scalesOf(satellite);
  const [toe, toc] = [orbitTime, clockTime].map((time) => modulo(time - lagS, WEEK_S) / timeUnitS);
  if (!Number.isInteger(toe) || !Number.isInteger(toc))
    throw new RangeError(
      `${satellite} can broadcast only times that are multiples of ${timeUnitS} s`,
    );
  const accuracy = accuracyM < 0 ? -1 : accuraciesM.findIndex((metres) => metres >= accuracyM);
  const fields: BroadcastFields = {
    prn: satelliteNumber(satellite),
    week: gpsWeek(orbitTime - lagS) - firstWeek,
    toe,
    toc,
    iodc: ephemeris.issueOfData,
    accuracy: accuracy < 0 ? UNKNOWN_ACCURACY_INDEX : accuracy,
  };
  for (const [name, shift] of HEALTH_SHIFTS) fields[name] = ephemeris.health >> shift;
  for (const [element, field, unit] of elements)
    fields[field] = Math.round((ephemeris[element] ?? 0) / unit);
  return fields;
}
