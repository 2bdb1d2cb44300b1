import type { GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';

/** The messages that RINEX 4 adds: CNAV and CNV2 of GPS and QZSS, CNV1 and CNV2 of BeiDou. */
export const MODERN_MESSAGES = ['CNAV', 'CNV1', 'CNV2'] as const;

/** GPS and QZSS send LNAV, Galileo INAV and FNAV, BeiDou D1 and (geostationary) D2. */
export type KeplerMessage =
  'LNAV' | 'INAV' | 'FNAV' | 'D1' | 'D2' | (typeof MODERN_MESSAGES)[number];
/** GLONASS sends FDMA. */
export type NavigationMessage = KeplerMessage | 'FDMA';

export type Ephemeris = KeplerEphemeris | GlonassEphemeris;

export function isModern({ message }: Pick<Ephemeris, 'message'>): boolean {
  return (MODERN_MESSAGES as readonly string[]).includes(message);
}

/** One broadcast set of Keplerian elements. Times are on the GPS scale, BeiDou's too. */
export interface KeplerEphemeris {
  satellite: SatelliteId;
  message: KeplerMessage;
  issueOfData: number;
  /** The RINEX health field: 0 is healthy. Of CNAV, only the bit of L1. */
  health: number;
  /** Negative where Galileo predicts none. 0 in the modern messages, which give only indexes. */
  accuracyM: number;
  clockTime: GpsTime;
  clockBiasS: number;
  clockDriftSPerS: number;
  clockDriftRateSPerS2: number;
  /** TGD; for Galileo the BGD that goes with the message; for BeiDou TGD1. */
  groupDelayS: number;
  orbitTime: GpsTime;
  sqrtSemiMajorAxis: number;
  eccentricity: number;
  inclinationRad: number;
  inclinationRateRadPerS: number;
  /** Longitude of the ascending node at the start of the system's own week. */
  nodeRad: number;
  nodeRateRadPerS: number;
  perigeeRad: number;
  meanAnomalyRad: number;
  meanMotionDifferenceRadPerS: number;
  cucRad: number;
  cusRad: number;
  crcM: number;
  crsM: number;
  cicRad: number;
  cisRad: number;
  /** Only the modern messages have these two. */
  axisRateMPerS?: number;
  meanMotionRateRadPerS2?: number;
}

/** A GLONASS satellite's Earth-fixed state at one moment, which is on the GPS scale. */
export interface GlonassEphemeris {
  satellite: SatelliteId;
  message: 'FDMA';
  /** 0 is healthy. */
  health: number;
  frequencyNumber: number;
  orbitTime: GpsTime;
  /** −τ, as in RINEX. It includes relativity. */
  clockBiasS: number;
  clockDriftSPerS: number;
  xM: number;
  yM: number;
  zM: number;
  xMPerS: number;
  yMPerS: number;
  zMPerS: number;
  /** The pull of the Moon and the Sun. */
  xMPerS2: number;
  yMPerS2: number;
  zMPerS2: number;
}

/** One satellite's samples from one SP3 file. Epochs without a position are left out. */
export interface PreciseOrbit {
  satellite: SatelliteId;
  /** The SP3 orbit type and agency, for provenance: `HLM IGS`. */
  source: string;
  /** Which product wins where several overlap: 0 predicted or ultra-rapid, 1 rapid, 2 final. */
  rank: number;
  /** Ascending, on the GPS scale. */
  time: Float64Array;
  /** X, Y and Z of each sample in turn. */
  positionM: Float64Array;
  /** NaN where the file has none. */
  clockS: Float64Array;
  /** The epochs that flag a manoeuvre since the epoch before. Absent without any. */
  manoeuvres?: GpsTime[];
}

/** Orbits from any number of files, in any order, with any overlap. */
export interface OrbitData {
  ephemerides: Ephemeris[];
  precise: PreciseOrbit[];
}
