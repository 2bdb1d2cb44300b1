import { SAGNAC_PER_M, SPEED_OF_LIGHT_M_PER_S } from '../../../geodesy/src/constants';
import {
  MOTION_ACCELERATION,
  MOTION_CLOCK,
  MOTION_DRIFT,
  MOTION_VELOCITY,
  MOTION_WIDTH,
  NOMINAL_LIGHT_TIME_S,
} from '../../src/constants';
import { Doubles } from '../arrays';
import { Rows } from '../rows';
import { slantDelayM, Troposphere } from './troposphere';

/** The sine of 3°, below which the mapping functions do not hold. */
export const LOWEST_SINE: f64 = 0.05;

/** A place under a sky. */
export class Site {
  rows!: Rows;
  motion!: Doubles;
  place!: Doubles;
  /** East, north and up, one after another. */
  axes!: Doubles;
  troposphere!: Troposphere;
}

/** What a receiver with a perfect clock would measure at a place, but for the ionosphere. */
export class RangeModel {
  /** The unit vector to the satellite, and the range's rate, of the latest `rangeM`. */
  east: f64 = NaN;
  north: f64 = NaN;
  up: f64 = NaN;
  rateMPerS: f64 = NaN;

  constructor(private readonly site: Site) {}

  /** At the row's nominal epoch: light time, Earth rotation, satellite clock and troposphere. */
  rangeM(row: i32): f64 {
    const motion = this.site.motion;
    const place = this.site.place;
    const axes = this.site.axes;
    const at = row * MOTION_WIDTH;
    const x = motion[at] - place[0];
    const y = motion[at + 1] - place[1];
    const z = motion[at + 2] - place[2];
    const distanceM = Math.sqrt(x * x + y * y + z * z);
    const scale: f64 = 1 / distanceM;
    const velocity = at + MOTION_VELOCITY;
    const rate =
      (x * motion[velocity] + y * motion[velocity + 1] + z * motion[velocity + 2]) * scale;
    const laterS = NOMINAL_LIGHT_TIME_S - distanceM / SPEED_OF_LIGHT_M_PER_S;
    const speedUp = motion[at + MOTION_ACCELERATION] * laterS;
    const up = (x * axes[6] + y * axes[7] + z * axes[8]) * scale;
    this.east = (x * axes[0] + y * axes[1] + z * axes[2]) * scale;
    this.north = (x * axes[3] + y * axes[4] + z * axes[5]) * scale;
    this.up = up;
    this.rateMPerS = rate + speedUp + motion[at + MOTION_DRIFT];
    return (
      distanceM +
      (rate + speedUp / 2) * laterS +
      SAGNAC_PER_M * (motion[at] * place[1] - motion[at + 1] * place[0]) -
      motion[at + MOTION_CLOCK] +
      slantDelayM(this.site.troposphere, up < LOWEST_SINE ? LOWEST_SINE : up)
    );
  }
}

/** The weight of a variance `a² + a²/sin² elevation`, scaled to 1 in the zenith. */
export function elevationWeight(sine: f64): f64 {
  return (2 * sine * sine) / (1 + sine * sine);
}
