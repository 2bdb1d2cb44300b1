import { kernels } from '@groundshift/kernels';
import { type Gaussian, marginal } from './gaussian';

/*
 * Evidence that integers exist is the logarithm of a likelihood ratio: that of the float values if
 * they scatter about integers, to that if any fraction of a cycle is as likely as another. Where there
 * are no integers, the ratio passes a limit L with a chance of at most 1/L, even if the covariance is
 * wrong (Markov's inequality).
 */

/** The evidence of ambiguities of which those in `integers` are fixed, and the NaN ones are not. */
export function evidenceOf(floats: Gaussian, integers: Float64Array, pivots: number[]): number {
  const others = [...integers.keys()].filter((index) => !pivots.includes(index));
  const held = [...pivots, ...others.filter((index) => !Number.isNaN(integers[index]))];
  const { mean, covariance } = marginal(floats, [
    ...held,
    ...others.filter((index) => Number.isNaN(integers[index])),
  ]);
  return kernels.integerEvidence(
    mean,
    covariance,
    held.map((index) => integers[index]),
    pivots.length,
  );
}
