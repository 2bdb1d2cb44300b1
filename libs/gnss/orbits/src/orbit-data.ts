import type { GpsTime } from '@groundshift/geodesy';
import type { SatelliteId } from '@groundshift/observations';

/** GPS and QZSS send LNAV, Galileo INAV and FNAV, BeiDou D1 and (geostationary) D2. */
export type NavigationMessage = 'LNAV' | 'INAV' | 'FNAV' | 'D1' | 'D2';

/** One broadcast set of Keplerian elements. Times are on the GPS scale, BeiDou's too. */
export interface Ephemeris {
  satellite: SatelliteId;
  message: NavigationMessage;
  issueOfData: number;
  /** The RINEX health field: 0 is healthy. */
  health: number;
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
}

/** Orbits from any number of files, in any order, with any overlap. */
export interface OrbitData {
  ephemerides: Ephemeris[];
  precise: PreciseOrbit[];
}
