import { kernels } from '@groundshift/kernels';

/** The lower triangle of a symmetric matrix whose rows are zero up to their `first` column. */
export interface Skyline {
  first: Int32Array;
  /** An element stands at `values[rowAt[row] + column]`. */
  rowAt: Int32Array;
  values: Float64Array;
}

/**
 * The factor L of a symmetric positive definite matrix L·Lᵀ. Dense matrices are flat and row-major,
 * and only their lower triangle is read. The kernels run many times faster than ml-matrix, which the
 * tests use as their oracle.
 */
export class Cholesky {
  constructor(readonly lower: Skyline) {}

  /** Undefined when the matrix is not positive definite. */
  static of(matrix: Float64Array, size: number): Cholesky | undefined {
    const lower = kernels.factorise(matrix, size);
    return lower ? new Cholesky(lower) : undefined;
  }

  solve(right: ArrayLike<number>): Float64Array {
    return kernels.solve(this.lower, right);
  }

  /** Both triangles of the inverse, or of its part that some rows and the same columns make. */
  inverse(indexes: readonly number[] = [...this.lower.first.keys()]): Float64Array {
    return kernels.inverse(this.lower, indexes);
  }

  /** The inverse of L times a vector. */
  whitened(vector: Float64Array): Float64Array {
    return kernels.whiten(this.lower, vector);
  }
}
