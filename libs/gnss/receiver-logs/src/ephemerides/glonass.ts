import { DAY_S, type GpsTime, gpsTimeOf, HOUR_S, leapSeconds, WEEK_S } from '@groundshift/geodesy';
import { isFrequencyNumber } from '@groundshift/observations';
import { type GlonassEphemeris, isGlonassOrbit } from '@groundshift/orbits';
import { MalformedMessage } from '../bits/bit-reader';
import { modulo, nearestInPeriod } from '../dating/periods';
import { FREQUENCY_NUMBER_OFFSET } from '../measurements/frequencies';
import { satelliteNumber } from '../measurements/satellite-id';
import type { BroadcastFields, FieldName } from './bit-layout';
import type { Broadcast } from './broadcast';

/** GLONASS keeps Moscow time. */
export const MOSCOW_LEAD_S = 3 * HOUR_S;
const REFERENCE_STEP_S = 900;
/** GLONASS numbers the days within periods of four years, and those from 1996. Both count from 1. */
const FIRST_PERIOD = gpsTimeOf(1996, 1, 1);
const PERIOD_S = 1461 * DAY_S;

type Element = Exclude<keyof GlonassEphemeris, 'satellite' | 'message'>;

/** The units of the GLONASS interface control document, edition 5.1, table 4.5. */
const ELEMENTS: [element: Element, field: FieldName, unit: number][] = [
  ['clockBiasS', 'tau', -(2 ** -30)],
  ['clockDriftSPerS', 'gamma', 2 ** -40],
  ...(['x', 'y', 'z'] as const).flatMap((axis): [Element, FieldName, number][] => [
    [`${axis}M`, axis, 1000 * 2 ** -11],
    [`${axis}MPerS`, `${axis}Dot`, 1000 * 2 ** -20],
    [`${axis}MPerS2`, `${axis}DotDot`, 1000 * 2 ** -30],
  ]),
];

/**
 * When the message was sent, as a Moscow clock read. Its own day goes first, since receivers repeat
 * the ephemerides of satellites that set long ago. Old satellites and some senders leave that out.
 */
function sentAt(fields: BroadcastFields, heardAt?: GpsTime, hint?: GpsTime): number | undefined {
  const { nt = 0, n4 = 0, hasN4, tkHour = 0, tkMinute = 0 } = fields;
  const heard = heardAt === undefined ? undefined : heardAt + MOSCOW_LEAD_S;
  if (nt === 0) return heard;
  const inFirstPeriod = FIRST_PERIOD + (nt - 1) * DAY_S + tkHour * HOUR_S + tkMinute * 60;
  if (heard !== undefined) {
    const stated = nearestInPeriod(inFirstPeriod, PERIOD_S, heard);
    return Math.abs(stated - heard) < WEEK_S ? stated : heard;
  }
  if (hasN4 && n4 > 0) return inFirstPeriod + (n4 - 1) * PERIOD_S;
  return hint && nearestInPeriod(inFirstPeriod, PERIOD_S, hint);
}

/** Undefined if nothing tells its day. `hint` may be a year off. */
export function toGlonassEphemeris(
  { satellite, fields }: Broadcast,
  heardAt?: GpsTime,
  hint?: GpsTime,
): GlonassEphemeris | undefined {
  const sent = sentAt(fields, heardAt, hint);
  if (sent === undefined) return undefined;
  const utc = nearestInPeriod((fields.tb ?? 0) * REFERENCE_STEP_S, DAY_S, sent) - MOSCOW_LEAD_S;
  const ephemeris = {
    satellite,
    message: 'FDMA',
    health: (fields.health ?? 0) | (fields.ln ?? 0),
    frequencyNumber: (fields.frequency ?? NaN) - FREQUENCY_NUMBER_OFFSET,
    orbitTime: utc + leapSeconds(utc + leapSeconds(utc) + 1),
  } as GlonassEphemeris;
  for (const [element, field, unit] of ELEMENTS) ephemeris[element] = (fields[field] ?? 0) * unit;
  if (!isGlonassOrbit(ephemeris) || !isFrequencyNumber(ephemeris.frequencyNumber))
    throw new MalformedMessage("its orbit or frequency is no GLONASS satellite's");
  return ephemeris;
}

/** Rounds an ephemeris to the broadcast units. Throws if its time falls between them. */
export function toGlonassFields(ephemeris: GlonassEphemeris): BroadcastFields {
  const { satellite, orbitTime, health, frequencyNumber } = ephemeris;
  const sinceS = orbitTime - leapSeconds(orbitTime) + MOSCOW_LEAD_S - FIRST_PERIOD;
  const ofDayS = modulo(sinceS, DAY_S);
  if (ofDayS % REFERENCE_STEP_S !== 0)
    throw new RangeError(`${satellite} can broadcast only the quarters of an hour of UTC`);
  const fields: BroadcastFields = {
    prn: satelliteNumber(satellite),
    frequency: frequencyNumber + FREQUENCY_NUMBER_OFFSET,
    health: Number(health !== 0),
    tb: ofDayS / REFERENCE_STEP_S,
    tkHour: Math.floor(ofDayS / HOUR_S),
    tkMinute: (ofDayS % HOUR_S) / 60,
    nt: Math.floor(modulo(sinceS, PERIOD_S) / DAY_S) + 1,
    n4: Math.floor(sinceS / PERIOD_S) + 1,
    hasN4: 1,
  };
  for (const [element, field, unit] of ELEMENTS)
    fields[field] = Math.round(ephemeris[element] / unit);
  return fields;
}
