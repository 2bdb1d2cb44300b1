import type { SolvedSystem } from '@groundshift/observations';

/** The correction is a plane through the references' residuals. */
export const REFERENCES_FOR_CORRECTION = 3;

/** Everything besides the data that a solution depends on. */
export interface SolverSettings {
  /** Default: all but GLONASS. */
  systems: SolvedSystem[];
  /** Default 15. */
  elevationMaskDeg: number;
  /** The only references to use, master first. Default: chosen for each monitor. */
  references?: string[];
  /** `three` is the paper's form, the best triangle alone. Default `all`. */
  interpolation: 'all' | 'three';
  /** Whether a monitor gets its own zenith delay. Default `auto`: by its height difference. */
  monitorTroposphere: 'auto' | 'model' | 'estimate';
}

export const DEFAULT_SOLVER_SETTINGS: SolverSettings = {
  systems: ['G', 'E', 'C', 'J'],
  elevationMaskDeg: 15,
  interpolation: 'all',
  monitorTroposphere: 'auto',
};
