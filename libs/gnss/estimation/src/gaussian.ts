import { Cholesky } from './cholesky';

/** Estimates with their covariance, which is flat, row-major and symmetric. */
export interface Gaussian {
  mean: Float64Array;
  covariance: Float64Array;
}

/** A copy that holds only the chosen estimates, in the order given. */
export function marginal({ mean, covariance }: Gaussian, indexes: readonly number[]): Gaussian {
  const size = indexes.length;
  const part = { mean: new Float64Array(size), covariance: new Float64Array(size * size) };
  for (let row = 0; row < size; row++) {
    part.mean[row] = mean[indexes[row]];
    for (let column = 0; column < size; column++) {
      part.covariance[row * size + column] =
        covariance[indexes[row] * mean.length + indexes[column]];
    }
  }
  return part;
}

/** Updates all estimates, in place, with a direct observation of one. Variance 0 holds it fixed. */
export function observe(
  { mean, covariance }: Gaussian,
  index: number,
  value: number,
  variance: number,
): void {
  const size = mean.length;
  const shared = covariance.slice(index * size, (index + 1) * size);
  const total = shared[index] + variance;
  const innovation = value - mean[index];
  for (let row = 0; row < size; row++) {
    const gain = shared[row] / total;
    // Estimates that are held already take no part.
    if (gain === 0) continue;
    mean[row] += gain * innovation;
    for (let column = 0, at = row * size; column < size; column++, at++) {
      covariance[at] -= gain * shared[column];
    }
    if (variance === 0) covariance[row * size + index] = 0;
  }
}

/** The estimates of some linear combinations, each given by its factors for all the estimates. */
export function combined({ mean, covariance }: Gaussian, factors: ArrayLike<number>[]): Gaussian {
  const size = mean.length;
  const along = (one: ArrayLike<number>, values: Float64Array, at = 0): number => {
    let sum = 0;
    for (let k = 0; k < size; k++) sum += one[k] * values[at + k];
    return sum;
  };
  const halves = factors.map((one) => mean.map((_, row) => along(one, covariance, row * size)));
  return {
    mean: Float64Array.from(factors, (one) => along(one, mean)),
    covariance: Float64Array.from(halves.flatMap((half) => factors.map((one) => along(one, half)))),
  };
}

/** The squared distance of the estimates from zero, in the metric of their covariance. */
export function chiSquare({ mean, covariance }: Gaussian): number {
  const whitened = Cholesky.of(covariance, mean.length)?.whitened(mean);
  return whitened?.reduce((sum, value) => sum + value * value, 0) ?? 0;
}
