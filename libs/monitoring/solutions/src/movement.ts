import type { Enu, GpsTime } from '@groundshift/geodesy';

export const MOVEMENT_KINDS = ['step', 'creep'] as const;
export type MovementKind = (typeof MOVEMENT_KINDS)[number];

/** A movement of an antenna within one session. For a pair, of its second station against its first. */
export interface Movement {
  kind: MovementKind;
  /** The first epoch after a step, or the start of creep. */
  time: GpsTime;
  /** The last epoch of creep. For a step it equals `time`. */
  end: GpsTime;
  /** The first epoch at which the data, read in order, sufficed to show the movement. */
  detected: GpsTime;
  /** The size of a step, or the total of creep from `time` to `end`. */
  displacementM: Enu;
  sigmaM: Enu;
}
