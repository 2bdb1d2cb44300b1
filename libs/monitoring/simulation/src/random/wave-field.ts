import type { GpsTime } from '@groundshift/geodesy';
import { type Key, mix, smoothNoise, subkey, uniform } from './keyed-random';

const SINE_STEPS = 2048;
const SINES = Float64Array.from({ length: SINE_STEPS + 1 }, (_, step) =>
  Math.sin((2 * Math.PI * step) / SINE_STEPS),
);

/** sin(2π · turns) to a part in a million, several times faster than `Math.sin`. */
export function sineOfTurns(turns: number): number {
  const position = (turns - Math.floor(turns)) * SINE_STEPS;
  const step = position & (SINE_STEPS - 1);
  return SINES[step] + (position - Math.floor(position)) * (SINES[step + 1] - SINES[step]);
}

/** One scale of structure in a layer of the atmosphere. */
export interface WaveBand {
  wavelengthKm: number;
  /** Of the band as a whole, in the field's own unit. */
  rms: number;
  speedMPerS: number;
  /** How long a wave keeps its amplitude and phase. */
  lifetimeS: number;
}

/** Two crossing waves give a band structure in every direction. */
const WAVES_PER_BAND = 2;
/** The random walk of a wave's phase over one lifetime. */
const PHASE_WANDER_TURNS = 0.3;

/** Plane waves that travel, swell and fade at random, frozen at each of a list of times. */
export class WaveField {
  private readonly waveCount: number;
  /** East and north in turn, for each wave. */
  private readonly turnsPerM: Float64Array;
  /** Amplitude and phase in turn, for each wave of each time. */
  private readonly states: Float64Array;

  constructor(key: Key, bands: readonly WaveBand[], times: Float64Array) {
    this.waveCount = bands.length * WAVES_PER_BAND;
    this.turnsPerM = new Float64Array(2 * this.waveCount);
    this.states = new Float64Array(2 * this.waveCount * times.length);
    for (let wave = 0; wave < this.waveCount; wave++) {
      const bandIndex = Math.floor(wave / WAVES_PER_BAND);
      const band = bands[bandIndex];
      const waveKey = mix(key, wave);
      const headingRad = 2 * Math.PI * (uniform(subkey(key, 'heading'), bandIndex) + wave / 4);
      const wavelengthM = 1000 * band.wavelengthKm * (0.8 + 0.4 * uniform(waveKey, 0));
      this.turnsPerM[2 * wave] = Math.sin(headingRad) / wavelengthM;
      this.turnsPerM[2 * wave + 1] = Math.cos(headingRad) / wavelengthM;
      this.evolve(wave, waveKey, band, band.speedMPerS / wavelengthM, times);
    }
  }

  at(timeIndex: number, eastM: number, northM: number): number {
    const { states, turnsPerM } = this;
    const first = 2 * this.waveCount * timeIndex;
    let sum = 0;
    for (let at = 0; at < turnsPerM.length; at += 2) {
      const turns = turnsPerM[at] * eastM + turnsPerM[at + 1] * northM + states[first + at + 1];
      sum += states[first + at] * sineOfTurns(turns);
    }
    return sum;
  }

  private evolve(
    wave: number,
    key: Key,
    band: WaveBand,
    frequencyHz: number,
    times: ArrayLike<GpsTime>,
  ): void {
    const amplitude = band.rms * Math.sqrt(2 / WAVES_PER_BAND);
    const [amplitudeKey, phaseKey] = [subkey(key, 'amplitude'), subkey(key, 'phase')];
    const stagger = uniform(key, 1);
    for (let index = 0; index < times.length; index++) {
      const age = times[index] / band.lifetimeS + stagger;
      const at = 2 * (index * this.waveCount + wave);
      this.states[at] = amplitude * smoothNoise(amplitudeKey, age);
      this.states[at + 1] =
        stagger + PHASE_WANDER_TURNS * smoothNoise(phaseKey, age) - frequencyHz * times[index];
    }
  }
}
