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
    mean[row] += gain * innovation;
    for (let column = 0; column < size; column++) {
      covariance[row * size + column] -= gain * shared[column];
    }
  }
}
