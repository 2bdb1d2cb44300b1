import {
  EARTH_ROTATION_RAD_PER_S,
  type GpsTime,
  SPEED_OF_LIGHT_M_PER_S,
} from '@groundshift/geodesy';
import type { OrbitTable } from './orbit-table';
import type { SatelliteState } from './true-orbit';

/** 2GM/c² of the Earth, the scale of the Shapiro delay (IERS Conventions 2010, eq. 11.17). */
const SCHWARZSCHILD_RADIUS_M = 0.00887;
const TYPICAL_TRAVEL_S = 0.08;
/** Each pass shrinks the travel time's error by the range rate over c, at most 3e-6. */
const LIGHT_TIME_PASSES = 3;

/** The path of a signal through a vacuum. One instance is reused, as there are millions a run. */
export class Ray {
  /** The antenna, Earth-fixed. */
  xM = 0;
  yM = 0;
  zM = 0;
  /** The unit vector to the satellite. */
  towardsX = 0;
  towardsY = 0;
  towardsZ = 0;
  /** The distance plus the Shapiro delay, less the satellite's clock error. */
  rangeM = 0;

  private readonly sender: SatelliteState = { xM: 0.5, yM: 0.5, zM: 0.5, clockS: 0.5 };

  /** Follows the signal that reaches the antenna at the true time `second + offsetS` back to its source. */
  trace(orbit: OrbitTable, second: GpsTime, offsetS: number): void {
    const { sender, xM, yM, zM } = this;
    let distanceM = TYPICAL_TRAVEL_S * SPEED_OF_LIGHT_M_PER_S;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let pass = 0; pass < LIGHT_TIME_PASSES; pass++) {
      const travelS = distanceM / SPEED_OF_LIGHT_M_PER_S;
      orbit.interpolate(second, offsetS - travelS, sender);
      // The Earth turns east meanwhile, so the point of emission falls back to the west.
      const turnRad = EARTH_ROTATION_RAD_PER_S * travelS;
      const cosTurn = 1 - (turnRad * turnRad) / 2;
      x = cosTurn * sender.xM + turnRad * sender.yM - xM;
      y = cosTurn * sender.yM - turnRad * sender.xM - yM;
      z = sender.zM - zM;
      distanceM = Math.sqrt(x * x + y * y + z * z);
    }
    this.towardsX = x / distanceM;
    this.towardsY = y / distanceM;
    this.towardsZ = z / distanceM;
    const radiiM =
      Math.sqrt(xM * xM + yM * yM + zM * zM) +
      Math.sqrt(sender.xM * sender.xM + sender.yM * sender.yM + sender.zM * sender.zM);
    const shapiroM = SCHWARZSCHILD_RADIUS_M * Math.log((radiiM + distanceM) / (radiiM - distanceM));
    this.rangeM = distanceM + shapiroM - SPEED_OF_LIGHT_M_PER_S * sender.clockS;
  }

  /** The component of the direction to the satellite along a unit vector. */
  along(axis: readonly number[]): number {
    return this.towardsX * axis[0] + this.towardsY * axis[1] + this.towardsZ * axis[2];
  }
}
