/**
 * The factor L of a symmetric positive definite matrix L·Lᵀ. Matrices are flat and row-major, and
 * only their lower triangle is read. These loops run some ten times faster than ml-matrix's, which
 * the tests use as their oracle.
 */
export class Cholesky {
  private constructor(
    private readonly lower: Float64Array,
    readonly size: number,
  ) {}

  /** Undefined when the matrix is not positive definite. */
  static of(matrix: Float64Array, size: number): Cholesky | undefined {
    const lower = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      const rowAt = row * size;
      for (let column = 0; column <= row; column++) {
        const columnAt = column * size;
        let sum = matrix[rowAt + column];
        for (let k = 0; k < column; k++) sum -= lower[rowAt + k] * lower[columnAt + k];
        if (column < row) lower[rowAt + column] = sum / lower[columnAt + column];
        else if (sum > 0) lower[rowAt + row] = Math.sqrt(sum);
        else return undefined;
      }
    }
    return new Cholesky(lower, size);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this;
    const solution = Float64Array.from(right);
    this.substituteForward(solution, 0);
    for (let row = size - 1; row >= 0; row--) {
      const value = (solution[row] /= lower[row * size + row]);
      for (let k = 0; k < row; k++) solution[k] -= lower[row * size + k] * value;
    }
    return solution;
  }

  /** Both triangles of the inverse. */
  inverse(): Float64Array {
    const { size } = this;
    // Row i holds column i of the inverse of L, so that the products below run along rows.
    const columns = new Float64Array(size * size);
    for (let column = 0; column < size; column++) {
      columns[column * size + column] = 1;
      this.substituteForward(columns.subarray(column * size, (column + 1) * size), column);
    }
    const inverse = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = 0;
        for (let k = row; k < size; k++)
          sum += columns[row * size + k] * columns[column * size + k];
        inverse[row * size + column] = inverse[column * size + row] = sum;
      }
    }
    return inverse;
  }

  private substituteForward(vector: Float64Array, firstNonZero: number): void {
    const { lower, size } = this;
    for (let row = firstNonZero; row < size; row++) {
      let sum = vector[row];
      for (let k = firstNonZero; k < row; k++) sum -= lower[row * size + k] * vector[k];
      vector[row] = sum / lower[row * size + row];
    }
  }
}
