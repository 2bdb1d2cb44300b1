import { addPair, Doubles, doubles, pairAt } from '../arrays';

/** The share of ambiguities that are biased although the others are sound. */
const BIASED_SHARE: f64 = 0.1;
/** The covariance may be too wide or too narrow, so the likelihood is averaged over these factors. */
const SCALES: Doubles = [1.0 / 9, 1.0 / 3, 1, 3, 9];

function logMeanExp(logarithms: Doubles): f64 {
  const largest = logarithms.reduce<f64>((most, value) => max(most, value), -Infinity);
  let total: f64 = 0;
  for (let at = 0; at < logarithms.length; at++) total += Math.exp(logarithms[at] - largest);
  return largest + Math.log(total / logarithms.length);
}

/** The density of a normal distribution that is wrapped around one cycle. */
function wrappedDensity(offset: f64, variance: f64): f64 {
  if (variance > 0.25) return 1;
  let total: f64 = 0;
  for (let shift = -1; shift <= 1; shift++)
    total += Math.exp(-((offset + shift) ** 2) / (2 * variance));
  return total / Math.sqrt(2 * Math.PI * variance);
}

/** Conditions the estimates after one on its value. Only their upper triangle is kept up. */
function hold(mean: Doubles, covariance: Doubles, index: i32, value: f64): void {
  const size = mean.length;
  const held = index * size;
  for (let row = index + 1; row < size; row++) {
    const gain = covariance[held + row] / covariance[held + index];
    const factor = f64x2.splat(-gain);
    mean[row] += gain * (value - mean[index]);
    let column = row;
    for (; column + 1 < size; column += 2) {
      addPair(
        covariance,
        row * size + column,
        f64x2.mul(factor, pairAt(covariance, held + column)),
      );
    }
    if (column < size) covariance[row * size + column] -= gain * covariance[held + column];
  }
}

/** Judges one ambiguity after another. The pivots come first, then those with `integers`, then the rest. */
export function integerEvidence(
  mean: Doubles,
  covariance: Doubles,
  integers: Doubles,
  pivots: i32,
): f64 {
  const byScale = doubles(SCALES.length);
  for (let index = 0; index < mean.length; index++) {
    const isFixed = index < integers.length;
    const offset = mean[index] - (isFixed ? integers[index] : Math.round(mean[index]));
    for (let at = 0; at < SCALES.length && index >= pivots; at++) {
      const variance = SCALES[at] * covariance[index * (mean.length + 1)];
      byScale[at] += isFixed
        ? Math.log(1 - BIASED_SHARE) -
          (Math.log(2 * Math.PI * variance) + offset ** 2 / variance) / 2
        : Math.log(BIASED_SHARE + (1 - BIASED_SHARE) * wrappedDensity(offset, variance));
    }
    if (isFixed) hold(mean, covariance, index, integers[index]);
  }
  return logMeanExp(byScale);
}
