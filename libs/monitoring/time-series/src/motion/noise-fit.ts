import type { NoiseFilter } from './noise-filter';

/** A column of which less than this share is new repeats the others, and is held at zero. */
const LEAST_NEW_SHARE = 1e-7;

export function dotProduct(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** Takes a unit direction out of a vector, and returns how much of it there was. */
function removeAlong(vector: Float64Array, direction: Float64Array): number {
  const amount = dotProduct(vector, direction);
  for (let i = 0; i < vector.length; i++) vector[i] -= amount * direction[i];
  return amount;
}

/** Generalised least squares of one component that grows by a column at a time (Gram-Schmidt). */
export class NoiseFit {
  /** Whitened. */
  readonly residuals: Float64Array;
  /** The whitened columns made orthonormal: the columns of Q. */
  readonly directions: Float64Array[] = [];
  /** The columns of R. A column that is held at zero has an infinite diagonal. */
  private readonly triangle: number[][] = [];
  private readonly projections: number[] = [];

  constructor(
    readonly filter: NoiseFilter,
    values: Float64Array,
    columns: readonly Float64Array[],
  ) {
    this.residuals = filter.whiten(values);
    for (const column of columns) this.add(column);
  }

  add(column: Float64Array): void {
    const direction = this.filter.whiten(column);
    const wholeLength = Math.sqrt(dotProduct(direction, direction));
    const shares = this.directions.map((earlier) => removeAlong(direction, earlier));
    const newLength = Math.sqrt(dotProduct(direction, direction));
    const diagonal = newLength > LEAST_NEW_SHARE * wholeLength ? newLength : Infinity;
    for (let i = 0; i < direction.length; i++) direction[i] /= diagonal;
    this.directions.push(direction);
    this.triangle.push([...shares, diagonal]);
    this.projections.push(removeAlong(this.residuals, direction));
  }

  get squares(): number {
    return dotProduct(this.residuals, this.residuals);
  }

  get freedom(): number {
    return this.residuals.length - this.diagonal().length;
  }

  /** The restricted log-likelihood of the filter's noise, its scale left free. */
  logLikelihood(): number {
    const logNormal = 2 * this.diagonal().reduce((sum, value) => sum + Math.log(value), 0);
    const logSquares = Math.log(this.squares + Number.EPSILON);
    return -(this.freedom * logSquares + this.filter.logDeterminant + logNormal) / 2;
  }

  /** A weighted sum of the parameters, with its sigma in the units of the filter's noise. */
  estimate(weights: readonly number[]): { value: number; sigma: number } {
    const solved: number[] = [];
    this.triangle.forEach((column, j) => {
      solved.push((weights[j] - dotProduct(column, solved, j)) / column[j]);
    });
    return { value: dotProduct(solved, this.projections), sigma: Math.hypot(...solved) };
  }

  private diagonal(): number[] {
    return this.triangle.map((column, j) => column[j]).filter(Number.isFinite);
  }
}
