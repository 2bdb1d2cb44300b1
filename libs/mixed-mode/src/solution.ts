import type { Warning } from '@groundshift/diagnostics';
import type { Ecef, Enu } from '@groundshift/geodesy';

export const MODES = ['direct', 'corrected', 'dual'] as const;
export type Mode = (typeof MODES)[number];
/** In the order in which they may speak for a station. */
export const MODES_BEST_FIRST: readonly Mode[] = ['corrected', 'dual', 'direct'];
export type SolutionStatus = 'fixed' | 'float' | 'rejected';

/** One station's coordinates from one session in one mode. */
export interface Solution {
  mode: Mode;
  status: SolutionStatus;
  /** The marker; for a pair, the ECEF vector from its first station to its second. Absent if rejected. */
  position?: Ecef;
  sigmaM?: Enu;
  /** East-north, east-up and north-up. */
  correlation?: readonly [number, number, number];
  /** The share of the phase observations whose integers are fixed, 0 to 1. */
  fixedShare: number;
  /** The references that were used, master first. */
  references: string[];
  /** Why it is rejected or float, or what else a reader must know. Otherwise empty. */
  note: string;
  epochs: number;
  /** Root mean square of the phase residuals. */
  residualRmsM?: number;
}

/** How a monitor lies among its references. */
export interface Interpolation {
  master: string;
  /** α by reference, the master included. They sum to 1. */
  weights: Record<string, number>;
  /** Σα² without the master, as the paper gives it. */
  alphaSquares: number;
  /** `sqrt(1 + Σα²)` over all references: corrected noise in units of one receiver's. */
  noiseFactor: number;
  inside: boolean;
}

export interface StationResult {
  /** `direct` and `corrected` always, and `dual` when the station has two frequencies. */
  solutions: Solution[];
  interpolation?: Interpolation;
  warnings: Warning[];
}
