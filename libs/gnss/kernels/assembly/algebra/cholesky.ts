import { dot, Doubles, doubles, float64s, int32s, Ints, ints } from '../arrays';

/** The lower triangle of a symmetric matrix whose rows are zero up to their `first` column. */
export class Skyline {
  first!: Ints;
  /** An element stands at `values[rowAt[row] + column]`. */
  rowAt!: Ints;
  values!: Doubles;
}

export class ReturnedSkyline {
  first!: Int32Array;
  rowAt!: Int32Array;
  values!: Float64Array;
}

export function emptySkyline(first: Ints): Skyline {
  const rowAt = ints(first.length);
  let count = 0;
  for (let row = 0; row < first.length; row++) {
    rowAt[row] = count - first[row];
    count += row - first[row] + 1;
  }
  return { first, rowAt, values: doubles(count) };
}

export function returned(matrix: Skyline): ReturnedSkyline {
  return {
    first: int32s(matrix.first),
    rowAt: int32s(matrix.rowAt),
    values: float64s(matrix.values),
  };
}

/** Overwrites a matrix with its factor L, which has the same skyline. False if it is not positive definite. */
export function factoriseInPlace(matrix: Skyline): bool {
  const first = matrix.first;
  const rowAt = matrix.rowAt;
  const values = matrix.values;
  for (let row = 0; row < first.length; row++) {
    const own = rowAt[row];
    for (let column = first[row]; column <= row; column++) {
      const other = rowAt[column];
      const from = max(first[row], first[column]);
      const rest =
        values[own + column] - dot(values, own + from, values, other + from, column - from);
      if (column < row) values[own + column] = rest / values[other + column];
      else if (rest > 0) values[own + row] = Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

/** Multiplies the vector that begins at `at` by the inverse of L. */
export function whitenInPlace(lower: Skyline, vector: Doubles, at: i32): void {
  const first = lower.first;
  const rowAt = lower.rowAt;
  const values = lower.values;
  let firstNonZero = 0;
  while (firstNonZero < first.length && vector[at + firstNonZero] === 0) firstNonZero++;
  for (let row = firstNonZero; row < first.length; row++) {
    const own = rowAt[row];
    const from = max(first[row], firstNonZero);
    const known = dot(values, own + from, vector, at + from, row - from);
    vector[at + row] = (vector[at + row] - known) / values[own + row];
  }
}

export function solveInPlace(lower: Skyline, vector: Doubles): void {
  const first = lower.first;
  const values = lower.values;
  whitenInPlace(lower, vector, 0);
  for (let row = first.length - 1; row >= 0; row--) {
    const own = lower.rowAt[row];
    const value = vector[row] / values[own + row];
    vector[row] = value;
    for (let k = first[row]; k < row; k++) vector[k] -= values[own + k] * value;
  }
}

/** The factor of a dense matrix, which is flat and row-major. Null if it is not positive definite. */
export function denseFactor(matrix: Doubles, size: i32): Skyline | null {
  const lower = emptySkyline(ints(size));
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      lower.values[lower.rowAt[row] + column] = matrix[row * size + column];
    }
  }
  return factoriseInPlace(lower) ? lower : null;
}

export function factorise(matrix: Doubles, size: i32): ReturnedSkyline | null {
  const lower = denseFactor(matrix, size);
  return lower ? returned(lower) : null;
}

export function whiten(lower: Skyline, vector: Doubles): Float64Array {
  whitenInPlace(lower, vector, 0);
  return float64s(vector);
}

export function solve(lower: Skyline, right: Doubles): Float64Array {
  solveInPlace(lower, right);
  return float64s(right);
}

/** Both triangles of the part of the inverse that some rows and the same columns make. */
export function inverse(lower: Skyline, indexes: Ints): Float64Array {
  const size = lower.first.length;
  const count = indexes.length;
  const columns = doubles(count * size);
  const part = doubles(count * count);
  for (let a = 0; a < count; a++) {
    assert(u32(indexes[a]) < u32(size), 'The matrix has no such row');
    columns[a * size + indexes[a]] = 1;
    whitenInPlace(lower, columns, a * size);
    for (let b = 0; b <= a; b++) {
      const from = max(indexes[a], indexes[b]);
      const value = dot(columns, a * size + from, columns, b * size + from, size - from);
      part[a * count + b] = value;
      part[b * count + a] = value;
    }
  }
  return float64s(part);
}
