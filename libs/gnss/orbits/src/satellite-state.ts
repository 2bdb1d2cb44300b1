import type { GpsTime } from '@groundshift/geodesy';

/** ECEF metres, and the clock as a first-band user sees it, relativity included. */
export interface SatelliteState {
  x: number;
  y: number;
  z: number;
  clockS: number;
}

/** One smooth stretch of a satellite's orbit, evaluated at `time + offsetS`. */
export type Trajectory = (time: GpsTime, offsetS: number) => SatelliteState;
