import { BEIDOU_FIRST_GPS_WEEK, BEIDOU_TIME_LAG_S } from '@groundshift/geodesy';
import type { SolvedSystem } from '@groundshift/observations';
import type { KeplerEphemeris } from '@groundshift/orbits';
import { GPS_WEEK_CYCLE } from '../dating/periods';
import type { FieldName } from './bit-layout';

export type KeplerSystem = Exclude<SolvedSystem, 'R'>;
type Element = Exclude<keyof KeplerEphemeris, 'satellite' | 'message'>;

/** How a system turns broadcast integers into values. */
export interface BroadcastScales {
  /** The GPS week in which the system's week 0 began. */
  firstWeek: number;
  weekCycle: number;
  /** GPS time minus the system's time. */
  lagS: number;
  timeUnitS: number;
  elements: [element: Element, field: FieldName, unit: number][];
  /** The metres that each accuracy index stands for, ascending. */
  accuraciesM: number[];
}

const SEMICIRCLE_RAD = Math.PI;

function elements(
  [biasS, driftSPerS, driftRateSPerS2]: number[],
  delayS: number,
  harmonicRad: number,
  harmonicM: number,
): BroadcastScales['elements'] {
  return [
    ['issueOfData', 'iod', 1],
    ['clockBiasS', 'af0', biasS],
    ['clockDriftSPerS', 'af1', driftSPerS],
    ['clockDriftRateSPerS2', 'af2', driftRateSPerS2],
    ['groupDelayS', 'tgd', delayS],
    ['sqrtSemiMajorAxis', 'sqrtA', 2 ** -19],
    ['eccentricity', 'e', 2 ** -33],
    ['inclinationRad', 'i0', 2 ** -31 * SEMICIRCLE_RAD],
    ['inclinationRateRadPerS', 'iDot', 2 ** -43 * SEMICIRCLE_RAD],
    ['nodeRad', 'omega0', 2 ** -31 * SEMICIRCLE_RAD],
    ['nodeRateRadPerS', 'omegaDot', 2 ** -43 * SEMICIRCLE_RAD],
    ['perigeeRad', 'omega', 2 ** -31 * SEMICIRCLE_RAD],
    ['meanAnomalyRad', 'm0', 2 ** -31 * SEMICIRCLE_RAD],
    ['meanMotionDifferenceRadPerS', 'deltaN', 2 ** -43 * SEMICIRCLE_RAD],
    ['cucRad', 'cuc', harmonicRad],
    ['cusRad', 'cus', harmonicRad],
    ['cicRad', 'cic', harmonicRad],
    ['cisRad', 'cis', harmonicRad],
    ['crcM', 'crc', harmonicM],
    ['crsM', 'crs', harmonicM],
  ];
}

/** The nominal user range accuracies that RINEX writes. */
const URA_M = [2, 2.8, 4, 5.7, 8, 11.3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192];
/** Galileo's index climbs in steps of 1, 2, 4 and 16 cm. Higher ones mean "not known". */
const SISA_M = Array.from({ length: 126 }, (_, index) => {
  const centimetres = Math.max(index, 2 * index - 50, 4 * index - 200, 16 * index - 1400);
  return centimetres / 100;
});

const GPS: BroadcastScales = {
  firstWeek: 0,
  weekCycle: GPS_WEEK_CYCLE,
  lagS: 0,
  timeUnitS: 16,
  elements: elements([2 ** -31, 2 ** -43, 2 ** -55], 2 ** -31, 2 ** -29, 2 ** -5),
  accuraciesM: URA_M,
};

export const BROADCAST_SCALES: Record<KeplerSystem, BroadcastScales> = {
  G: GPS,
  J: GPS,
  E: {
    firstWeek: 1024,
    weekCycle: 4096,
    lagS: 0,
    timeUnitS: 60,
    elements: elements([2 ** -34, 2 ** -46, 2 ** -59], 2 ** -32, 2 ** -29, 2 ** -5),
    accuraciesM: SISA_M,
  },
  C: {
    firstWeek: BEIDOU_FIRST_GPS_WEEK,
    weekCycle: 8192,
    lagS: BEIDOU_TIME_LAG_S,
    timeUnitS: 8,
    elements: elements([2 ** -33, 2 ** -50, 2 ** -66], 1e-10, 2 ** -31, 2 ** -6),
    accuraciesM: URA_M,
  },
};
