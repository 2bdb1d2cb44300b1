import { BEIDOU_TIME_LAG_S, DAY_S, leapSeconds, WEEK_S, type GpsTime } from '@groundshift/geodesy';
import type { GnssSystem } from '@groundshift/observations';
import { BitReader, MalformedMessage } from '../bits/bit-reader';
import { modulo, nearestInPeriod } from '../dating/periods';
import { MOSCOW_LEAD_S } from '../ephemerides/glonass';
import type { Frame } from '../frame';

export const TYPE_BITS = 12;
export const STATION_BITS = 12;
export const TIME_OF_WEEK_BITS = 30;
const TIME_OF_DAY_BITS = 27;

/** Multiple signal messages come in tens from 1070, in this order; the last digit is their level. */
const MSM_SYSTEMS: GnssSystem[] = ['G', 'R', 'E', 'S', 'J', 'C', 'I'];
const MSM_BASE = 1070;
const LEGACY_BASES = [
  ['G', 1000],
  ['R', 1008],
] as const;

/** What the number of an observation message says. */
export interface ObservationKind {
  system: GnssSystem;
  isMsm: boolean;
  /** 1 to 7 for MSM; 1 to 4 for 1001 to 1004 and for 1009 to 1012. */
  level: number;
}

export interface ObservationHeader extends ObservationKind {
  stationId: number;
  /** Of the GPS week; for GLONASS, of the UTC day. */
  timeMs: number;
  /** Whether another message of this epoch follows. */
  hasSequel: boolean;
  /** Stands after the fields above. */
  reader: BitReader;
}

export function msmType(system: GnssSystem, level: number): number {
  return MSM_BASE + 10 * MSM_SYSTEMS.indexOf(system) + level;
}

function observationKind(type: number): ObservationKind | undefined {
  for (const [system, base] of LEGACY_BASES)
    if (type > base && type <= base + 4) return { system, isMsm: false, level: type - base };
  const system = type > MSM_BASE ? MSM_SYSTEMS.at((type - MSM_BASE) / 10) : undefined;
  const level = type % 10;
  return system && level >= 1 && level <= 7 ? { system, isMsm: true, level } : undefined;
}

function readTimeMs(reader: BitReader, { system, isMsm }: ObservationKind): number {
  if (system === 'R') {
    if (isMsm) reader.skip(TIME_OF_WEEK_BITS - TIME_OF_DAY_BITS);
    return reader.unsigned(TIME_OF_DAY_BITS) - MOSCOW_LEAD_S * 1000;
  }
  const timeMs = reader.unsigned(TIME_OF_WEEK_BITS);
  if (timeMs > WEEK_S * 1000) throw new MalformedMessage('its time is beyond the end of the week');
  return timeMs + (system === 'C' ? BEIDOU_TIME_LAG_S * 1000 : 0);
}

/** The time field of an MSM, for the milliseconds since the GPS epoch. */
export function msmTime(system: GnssSystem, timeMs: number): number {
  if (system !== 'R')
    return modulo(timeMs - (system === 'C' ? BEIDOU_TIME_LAG_S * 1000 : 0), WEEK_S * 1000);
  const moscowMs = modulo(
    timeMs + (MOSCOW_LEAD_S - leapSeconds(timeMs / 1000)) * 1000,
    WEEK_S * 1000,
  );
  const day = Math.floor(moscowMs / (DAY_S * 1000));
  return day * 2 ** TIME_OF_DAY_BITS + (moscowMs % (DAY_S * 1000));
}

/** The others lack the whole milliseconds of each range. */
function hasFullRanges({ isMsm, level }: ObservationKind): boolean {
  return isMsm ? level >= 4 : level % 2 === 0;
}

/** Undefined for a message that holds no observations that we can use. */
export function readObservationHeader({ type, payload }: Frame): ObservationHeader | undefined {
  const kind = observationKind(type);
  if (!kind || !hasFullRanges(kind)) return undefined;
  const reader = new BitReader(payload, TYPE_BITS);
  const stationId = reader.unsigned(STATION_BITS);
  const { system, isMsm, level } = kind;
  const timeMs = readTimeMs(reader, kind);
  return { system, isMsm, level, stationId, timeMs, hasSequel: reader.unsigned(1) === 1, reader };
}

/** The whole second of a message's epoch and the rest, given a time close to it. */
export function epochOf({ system, timeMs }: ObservationHeader, near: GpsTime): [GpsTime, number] {
  const secondS = Math.floor(timeMs / 1000);
  const wholeSecond =
    system === 'R'
      ? nearestInPeriod(secondS + leapSeconds(near), DAY_S, near)
      : nearestInPeriod(secondS, WEEK_S, near);
  return [wholeSecond, modulo(timeMs, 1000) / 1000];
}
