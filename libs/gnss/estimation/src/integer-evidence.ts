import { type Gaussian, marginal, observe } from './gaussian';

/*
 * Evidence that integers exist is the logarithm of a likelihood ratio: that of the float values if
 * they scatter about integers, to that if any fraction of a cycle is as likely as another. Where there
 * are no integers, the ratio passes a limit L with a chance of at most 1/L, even if the covariance is
 * wrong (Markov's inequality).
 */

/** The share of ambiguities that are biased although the others are sound. */
export const BIASED_SHARE = 0.1;
/** The covariance may be too wide or too narrow, so the likelihood is averaged over these factors. */
const SCALES = [1 / 9, 1 / 3, 1, 3, 9];

function logMeanExp(logarithms: number[]): number {
  const largest = Math.max(...logarithms);
  const total = logarithms.reduce((sum, value) => sum + Math.exp(value - largest), 0);
  return largest + Math.log(total / logarithms.length);
}

/** The density of a normal distribution that is wrapped around one cycle. */
function wrappedDensity(offset: number, variance: number): number {
  if (variance > 0.25) return 1;
  const term = (shift: number): number => Math.exp(-((offset + shift) ** 2) / (2 * variance));
  return (term(-1) + term(0) + term(1)) / Math.sqrt(2 * Math.PI * variance);
}

/** Adds up the evidence of ambiguities that are judged one after another. */
export class IntegerEvidence {
  private readonly byScale = SCALES.map(() => 0);

  get total(): number {
    return logMeanExp(this.byScale);
  }

  /** Of a set that a search has put on integers, with its misfit and conditional variances. */
  addFixed(misfit: number, variances: Float64Array): void {
    SCALES.forEach((scale, at) => {
      const spread = variances.reduce((sum, one) => sum + Math.log(2 * Math.PI * one * scale), 0);
      this.byScale[at] += variances.length * Math.log(1 - BIASED_SHARE);
      this.byScale[at] -= (spread + misfit / scale) / 2;
    });
  }

  /** Of one ambiguity that may be biased. */
  addSingle(float: number, variance: number): void {
    const offset = float - Math.round(float);
    SCALES.forEach((scale, at) => {
      const density = wrappedDensity(offset, variance * scale);
      this.byScale[at] += Math.log(BIASED_SHARE + (1 - BIASED_SHARE) * density);
    });
  }
}

/** The evidence of ambiguities of which those in `integers` are fixed, and the NaN ones are not. */
export function evidenceOf(floats: Gaussian, integers: Float64Array, pivots: number[]): number {
  const all = [...integers.keys()];
  const state = marginal(floats, all);
  const evidence = new IntegerEvidence();
  const size = all.length;
  for (const pivot of pivots) observe(state, pivot, integers[pivot], 0);
  const others = all.filter((index) => !pivots.includes(index));
  for (const index of others.filter((one) => !Number.isNaN(integers[one]))) {
    const variance = state.covariance[index * size + index];
    const misfit = (state.mean[index] - integers[index]) ** 2 / variance;
    evidence.addFixed(misfit, Float64Array.of(variance));
    observe(state, index, integers[index], 0);
  }
  for (const index of others.filter((one) => Number.isNaN(integers[one]))) {
    evidence.addSingle(state.mean[index], state.covariance[index * size + index]);
  }
  return evidence.total;
}
