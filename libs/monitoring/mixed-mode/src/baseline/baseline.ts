import type { Gaussian } from '@groundshift/estimation';
import type { Enu, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Estimate } from '../adjustment/adjustment';
import type { ParameterBlock } from '../adjustment/blocks';
import type { Integers } from '../adjustment/lanes';
import type { Tracking } from '../adjustment/slips';

export interface SolvedSpan extends TimeSpan {
  /** The data up to here has been searched before, so no movement is dated as detected earlier. */
  searchedUntil?: GpsTime;
}

/** One kind of single difference between a rover and a base, with what is expected of its errors. */
export interface Baseline extends Tracking {
  /** What the position is wanted for. The rows may reach beyond it. */
  session: SolvedSpan;
  valuesM: Float64Array;
  /** The prior of the rover's zenith delay less the base's. */
  zenithM: number;
  /** How far the atmosphere makes the antenna seem to wander. */
  wanderM: Enu;
  /** The ionosphere that may be left in the phases and look like a slow shift. */
  mimickingM: number;
  /** By how much a combination of bands magnifies what disturbs an antenna. Default: 1. */
  magnification?: number;
  /** Marks the rows whose phase is made otherwise than that of the row before. */
  seams?: Uint8Array;
  /** Parameters of its own. */
  blocks?: ParameterBlock[];
  /** The validated integers. `knowing` gives the float solution under a prior for the position. */
  resolve(float: Estimate, knowing: (position: Gaussian) => Estimate): Integers;
}

export interface Rejection {
  status: 'rejected';
  reason: string;
}

export function rejection(reason: string): Rejection {
  return { status: 'rejected', reason };
}
