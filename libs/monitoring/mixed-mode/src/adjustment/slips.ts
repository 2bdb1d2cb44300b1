import type { Enu, GpsTime } from '@groundshift/geodesy';
import { kernels } from '@groundshift/kernels';
import type { Carrier } from '../station/carrier';
import { type Sights } from './sights';

/** A combination of phases that is smooth but for the clock, and the change that marks a slip. */
export interface SlipTest {
  valuesM: Float64Array;
  thresholdM: number;
  /** By slot, if the values are one band's, so that a slip is a known length. */
  wavelengthsM?: number[];
}

/** A baseline's phases, as far as cutting them into arcs needs them. */
export interface Tracking {
  sights: Sights;
  carriers: Carrier[];
  /** The last must be NaN wherever any phase is. */
  slipTests: SlipTest[];
  /** By row. Rows of weight zero are left out. */
  weights: Float64Array;
}

/** What is already known of steps: those to take off the phases, and the times at which there are none. */
export interface StepHints {
  known: { start: GpsTime; sizeM: Enu }[];
  denied: GpsTime[];
}

export interface Splitting {
  /** Each row's arc, numbered in order of their beginnings; -1 for rows without phase and for spikes. */
  arcOfRow: Int32Array;
  /** The further steps, which were large enough to pass for slips. */
  steps: StepHints['known'];
}

/**
 * An arc ends at a gap, a loss of lock, a change of signal, or a jump that lasts and that no step of the
 * antenna explains. Slips are never repaired: the next arc gets its own ambiguity.
 */
export function splitAtSlips(tracking: Tracking, { known, denied }: StepHints): Splitting {
  const inOrder = known.toSorted((a, b) => a.start - b.start);
  const { arcOfRow, steps } = kernels.splitAtSlips(tracking, inOrder, denied);
  return {
    arcOfRow,
    steps: steps.map(({ start, sizeM }) => ({ start, sizeM: [sizeM[0], sizeM[1], sizeM[2]] })),
  };
}
