import type { Mode } from './solution';

/** A station's position at each solved epoch of a session, in columns and in order of time. */
export interface EpochPositions {
  mode: Mode;
  /** GPS times. */
  times: Float64Array;
  /** Three for each epoch: the marker's x, y and z. For a pair, the vector between its markers. */
  positionsM: Float64Array;
  /** Three for each epoch: east, north and up. */
  sigmasM: Float64Array;
  /** 1 where validated integers alone give the position, and 0 where it is float. */
  fixed: Uint8Array;
  satellites: Uint8Array;
  /** Errors last about this long, so a mean over a shorter time is no better than one epoch. */
  correlationS: number;
}
