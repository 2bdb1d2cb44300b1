import type { Warning } from '@groundshift/diagnostics';
import type { Ecef, Enu } from '@groundshift/geodesy';
import type { EpochPositions } from './epoch-positions';
import type { Movement } from './movement';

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
  /** Steps and creep within the session, in order of time. Absent if the antenna stood still. */
  movements?: Movement[];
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
  /** In the best mode. Present only if they were asked for and some mode has a solution. */
  epochs?: EpochPositions;
}

export interface SolveOptions {
  /** Whether to give a position for each epoch too. */
  epochs?: boolean;
}

/** What a station's solutions of one session say of its movement: the best mode that saw any speaks. */
export function movementsOf(
  solutions: Pick<Solution, 'mode' | 'status' | 'movements'>[],
): Movement[] {
  const rank = ({ mode, status }: Pick<Solution, 'mode' | 'status'>): number =>
    MODES_BEST_FIRST.indexOf(mode) + (status === 'fixed' ? 0 : MODES.length);
  const moved = solutions.filter(({ movements }) => movements?.length);
  return moved.sort((a, b) => rank(a) - rank(b))[0]?.movements ?? [];
}
