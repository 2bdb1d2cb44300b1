import { normal, signedUniform, subkey } from '../random/keyed-random';
import type { Site } from '../site/site';
import type { Signal } from './signal-plan';

/** Receivers of unlike makes differ by up to about 5 cm a step, alike in both bands. */
const LARGEST_PHASE_BIAS_MM = 25;
const CODE_BIAS_SIGMA_M = 0.2;
/** A filter's group delay is no straight line. Each frequency departs from it by this share of a step. */
const CODE_SCATTER_STEPS = 2;

/** What a receiver adds to GLONASS's ranges for each step of the frequency number. */
export function glonassBiasSteps({ station, key }: Site): { phaseM: number; codeM: number } {
  const biasKey = subkey(key, 'GLONASS biases');
  const phaseMm = station.glonassPhaseBiasMm ?? LARGEST_PHASE_BIAS_MM * signedUniform(biasKey, 0);
  return {
    phaseM: phaseMm / 1000,
    codeM: station.glonassCodeBiasM ?? CODE_BIAS_SIGMA_M * normal(biasKey, 1),
  };
}

/** The delays that depend on a satellite's frequency, and so survive double differencing. */
export function glonassBiases(
  site: Site,
  { code }: Signal,
  frequencyNumber?: number,
): { phaseM: number; codeM: number } {
  if (frequencyNumber === undefined) return { phaseM: 0, codeM: 0 };
  const step = glonassBiasSteps(site);
  const scatter = normal(subkey(site.key, `GLONASS ${code}`), frequencyNumber);
  return {
    phaseM: step.phaseM * frequencyNumber,
    codeM: step.codeM * (frequencyNumber + CODE_SCATTER_STEPS * scatter),
  };
}
