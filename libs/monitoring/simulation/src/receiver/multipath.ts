import type { GpsTime } from '@groundshift/geodesy';
import { type Key, signedUniform, smoothNoise, subkey, uniform } from '../random/keyed-random';
import { sineOfTurns } from '../random/wave-field';

const LOWEST_REFLECTOR_M = 1.2;
const HIGHEST_REFLECTOR_M = 2.4;
/** How far the reflecting ground leans, as the horizontal reach of its normal. */
const GROUND_LEAN_M = 0.3;
const DIFFUSE_LIFETIME_S = 240;

/**
 * Multipath of one signal at one station, of unit variance. Half is a ground reflection, which repeats
 * whenever the satellite's direction does; half is diffuse and forgets its past in a few minutes.
 */
export class Multipath {
  /** The reflection's extra path in cycles, per unit of each component of the direction. */
  private readonly eastTurns: number;
  private readonly northTurns: number;
  private readonly upTurns: number;
  private readonly phaseKey: Key;
  private readonly codeKey: Key;
  private readonly stagger: number;

  constructor(siteKey: Key, trackKey: Key, wavelengthM: number) {
    const key = subkey(siteKey, 'reflector');
    const depthM =
      LOWEST_REFLECTOR_M + (HIGHEST_REFLECTOR_M - LOWEST_REFLECTOR_M) * uniform(key, 0);
    this.eastTurns = (2 * GROUND_LEAN_M * signedUniform(key, 1)) / wavelengthM;
    this.northTurns = (2 * GROUND_LEAN_M * signedUniform(key, 2)) / wavelengthM;
    this.upTurns = (2 * depthM) / wavelengthM;
    this.phaseKey = subkey(trackKey, 'phase multipath');
    this.codeKey = subkey(trackKey, 'code multipath');
    this.stagger = uniform(trackKey, -1);
  }

  /** The lag of the reflection behind the direct signal, for a local unit direction. */
  lagTurns(east: number, north: number, up: number): number {
    return this.eastTurns * east + this.northTurns * north + this.upTurns * up;
  }

  phase(time: GpsTime, lagTurns: number): number {
    return sineOfTurns(lagTurns) + this.diffuse(this.phaseKey, time);
  }

  /** A reflection's code error is greatest where its phase error is nil. */
  code(time: GpsTime, lagTurns: number): number {
    return sineOfTurns(lagTurns + 0.25) + this.diffuse(this.codeKey, time);
  }

  private diffuse(key: Key, time: GpsTime): number {
    return Math.SQRT1_2 * smoothNoise(key, time / DIFFUSE_LIFETIME_S + this.stagger);
  }
}
