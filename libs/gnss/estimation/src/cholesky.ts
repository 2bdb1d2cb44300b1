/** The lower triangle of a symmetric matrix whose rows are zero up to their `first` column. */
export class Skyline {
  readonly size: number;
  /** An element stands at `values[rowAt[row] + column]`. */
  readonly rowAt: Int32Array;
  readonly values: Float64Array;

  constructor(readonly first: Int32Array) {
    this.size = first.length;
    this.rowAt = new Int32Array(this.size);
    let count = 0;
    for (let row = 0; row < this.size; row++) {
      this.rowAt[row] = count - first[row];
      count += row - first[row] + 1;
    }
    this.values = new Float64Array(count);
  }
}

/**
 * The factor L of a symmetric positive definite matrix L·Lᵀ. Dense matrices are flat and row-major,
 * and only their lower triangle is read. These loops run some ten times faster than ml-matrix's,
 * which the tests use as their oracle.
 */
export class Cholesky {
  readonly size: number;

  private constructor(private readonly lower: Skyline) {
    this.size = lower.size;
  }

  /** Undefined when the matrix is not positive definite. */
  static of(matrix: Float64Array, size: number): Cholesky | undefined {
    const lower = new Skyline(new Int32Array(size));
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        lower.values[lower.rowAt[row] + column] = matrix[row * size + column];
      }
    }
    return Cholesky.inPlace(lower);
  }

  /** The factor has the matrix's own skyline, and overwrites it. */
  static inPlace(matrix: Skyline): Cholesky | undefined {
    const { first, rowAt, values, size } = matrix;
    for (let row = 0; row < size; row++) {
      const own = rowAt[row];
      for (let column = first[row]; column <= row; column++) {
        const other = rowAt[column];
        let sum = values[own + column];
        for (let k = Math.max(first[row], first[column]); k < column; k++) {
          sum -= values[own + k] * values[other + k];
        }
        if (column < row) values[own + column] = sum / values[other + column];
        else if (sum > 0) values[own + row] = Math.sqrt(sum);
        else return undefined;
      }
    }
    return new Cholesky(matrix);
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { first, rowAt, values } = this.lower;
    const solution = Float64Array.from(right);
    this.whiten(solution);
    for (let row = this.size - 1; row >= 0; row--) {
      const own = rowAt[row];
      const value = (solution[row] /= values[own + row]);
      for (let k = first[row]; k < row; k++) solution[k] -= values[own + k] * value;
    }
    return solution;
  }

  /** Both triangles of the inverse, or of its part that some rows and the same columns make. */
  inverse(indexes: readonly number[] = [...Array(this.size).keys()]): Float64Array {
    const { size } = this;
    const count = indexes.length;
    const columns = indexes.map((index) => {
      const column = new Float64Array(size);
      column[index] = 1;
      this.whiten(column, index);
      return column;
    });
    const inverse = new Float64Array(count * count);
    for (let a = 0; a < count; a++) {
      for (let b = 0; b <= a; b++) {
        const [one, other] = [columns[a], columns[b]];
        let sum = 0;
        for (let k = Math.max(indexes[a], indexes[b]); k < size; k++) sum += one[k] * other[k];
        inverse[a * count + b] = inverse[b * count + a] = sum;
      }
    }
    return inverse;
  }

  /** Multiplies a vector by the inverse of L, in place. */
  whiten(vector: Float64Array, firstNonZero = 0): void {
    const { first, rowAt, values } = this.lower;
    for (let row = firstNonZero; row < this.size; row++) {
      const own = rowAt[row];
      let sum = vector[row];
      for (let k = Math.max(first[row], firstNonZero); k < row; k++) {
        sum -= values[own + k] * vector[k];
      }
      vector[row] = sum / values[own + row];
    }
  }
}
