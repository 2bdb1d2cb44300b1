import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { SamplingGrid } from '../observations';
import type { GnssSystem, SignalCode } from '../signals';

export interface SignalQuality {
  signal: SignalCode;
  satellites: number;
  codes: number;
  phases: number;
  slips: number;
  /** RMS of code multipath and noise. Absent without code and phase on a known frequency. */
  multipathM?: number;
  /** The mean. */
  strengthDbHz?: number;
}

export interface SystemQuality {
  system: GnssSystem;
  satellites: number;
  signals: SignalQuality[];
}

export interface Gaps {
  count: number;
  missingS: number;
  /** The longest few, the longest first: each from its first missing epoch to the next present. */
  longest: TimeSpan[];
}

/** How good one receiver's data is. It needs no orbits, so it covers all elevations. */
export interface ObservationQuality {
  first: GpsTime;
  last: GpsTime;
  epochs: number;
  /** Absent with a single epoch. */
  grid?: SamplingGrid;
  /** The share of the time from `first` to `last` that lies in no gap, 0 to 1. */
  completeness: number;
  gaps: Gaps;
  /** Signals of one satellite that slip together count once. The start of a pass is no slip. */
  slips: number;
  /** Of the first band of the solved systems. */
  multipathM?: number;
  /** Of the first band of the solved systems. */
  strengthDbHz?: number;
  /** Whether most first-band phases of the solved systems have another band's beside them. */
  isDualFrequency: boolean;
  systems: SystemQuality[];
}
