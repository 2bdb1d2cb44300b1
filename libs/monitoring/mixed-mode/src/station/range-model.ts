import {
  type Ecef,
  type LocalFrame,
  localFrame,
  SPEED_OF_LIGHT_M_PER_S,
  toGeodetic,
  Troposphere,
} from '@groundshift/geodesy';
import { MOTION, NOMINAL_LIGHT_TIME_S, SAGNAC_PER_M, type Sky } from '../sky/sky';

/** The sine of 3°, below which the mapping functions do not hold. */
export const LOWEST_SINE = 0.05;

/** What a receiver with a perfect clock would measure at a place, but for the ionosphere. */
export class RangeModel {
  readonly frame: LocalFrame;
  readonly troposphere: Troposphere;
  /** The unit vector to the satellite, and the range's rate, of the latest `rangeM`. */
  east = NaN;
  north = NaN;
  up = NaN;
  rateMPerS = NaN;

  private readonly motion: Float64Array;
  private readonly place: Float64Array;
  private readonly axes: Float64Array;

  constructor(sky: Sky, place: Ecef) {
    this.motion = sky.motion;
    this.frame = localFrame(place);
    this.troposphere = new Troposphere(toGeodetic(place), sky.epochs.at(0) ?? 0);
    this.place = Float64Array.from(place);
    this.axes = Float64Array.of(...this.frame.east, ...this.frame.north, ...this.frame.up);
  }

  /** At the row's nominal epoch: light time, Earth rotation, satellite clock and troposphere. */
  rangeM(row: number): number {
    const { motion, place, axes } = this;
    const at = row * MOTION.width;
    const x = motion[at] - place[0];
    const y = motion[at + 1] - place[1];
    const z = motion[at + 2] - place[2];
    const distanceM = Math.sqrt(x * x + y * y + z * z);
    const scale = 1 / distanceM;
    const velocity = at + MOTION.velocity;
    const rate =
      (x * motion[velocity] + y * motion[velocity + 1] + z * motion[velocity + 2]) * scale;
    const laterS = NOMINAL_LIGHT_TIME_S - distanceM / SPEED_OF_LIGHT_M_PER_S;
    const speedUp = motion[at + MOTION.accelerationMPerS2] * laterS;
    this.east = (x * axes[0] + y * axes[1] + z * axes[2]) * scale;
    this.north = (x * axes[3] + y * axes[4] + z * axes[5]) * scale;
    this.up = (x * axes[6] + y * axes[7] + z * axes[8]) * scale;
    this.rateMPerS = rate + speedUp + motion[at + MOTION.driftMPerS];
    return (
      distanceM +
      (rate + speedUp / 2) * laterS +
      SAGNAC_PER_M * (motion[at] * place[1] - motion[at + 1] * place[0]) -
      motion[at + MOTION.clockM] +
      this.troposphere.slantDelayM(Math.max(this.up, LOWEST_SINE))
    );
  }
}

/** The weight of a variance `a² + a²/sin² elevation`, scaled to 1 in the zenith. */
export function elevationWeight(sine: number): number {
  return (2 * sine * sine) / (1 + sine * sine);
}
