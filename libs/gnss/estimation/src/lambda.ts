import type { Gaussian } from './gaussian';

export interface IntegerCandidate {
  integers: Float64Array;
  /** The squared distance from the float estimates, in the metric of their covariance. */
  misfit: number;
}

export interface IntegerSearch {
  best: IntegerCandidate;
  second: IntegerCandidate;
  /** Of the decorrelated ambiguities, each given those before it. */
  conditionalVariances: Float64Array;
}

/** A search this long means that no candidate stands out. */
const MOST_SEARCH_STEPS = 100_000;
/** A swap must gain this much, so that rounding cannot undo it for ever. */
const SWAP_GAIN = 0.999;

/** Ambiguities z with covariance L·D·Lᵀ, and the integer matrix that leads back to the originals. */
class Decorrelation {
  readonly size: number;
  readonly lower: Float64Array;
  readonly variances: Float64Array;
  readonly floats: Float64Array;
  private readonly back: Float64Array;

  constructor({ mean, covariance }: Gaussian) {
    const size = (this.size = mean.length);
    const lower = (this.lower = new Float64Array(size * size));
    const variances = (this.variances = new Float64Array(size));
    this.floats = mean.map((value) => value - Math.round(value));
    this.back = new Float64Array(size * size);
    for (let row = 0; row < size; row++) {
      this.back[row * size + row] = 1;
      for (let column = 0; column <= row; column++) {
        let sum = covariance[row * size + column];
        for (let k = 0; k < column; k++) {
          sum -= lower[row * size + k] * lower[column * size + k] * variances[k];
        }
        if (column === row) variances[row] = sum;
        lower[row * size + column] = sum / variances[column];
      }
    }
  }

  /** Moves the most precise integer combinations to the front. */
  reduce(): void {
    const { size, lower, variances } = this;
    for (let row = 1; row < size;) {
      this.subtract(row, row - 1);
      const ahead = variances[row] + lower[row * size + row - 1] ** 2 * variances[row - 1];
      if (ahead < SWAP_GAIN * variances[row - 1]) {
        this.swap(row - 1, ahead);
        row = Math.max(1, row - 1);
      } else {
        for (let column = row - 2; column >= 0; column--) this.subtract(row, column);
        row++;
      }
    }
  }

  original(decorrelated: Float64Array, floats: Float64Array): Float64Array {
    return floats.map((float, row) =>
      decorrelated.reduce(
        (sum, value, column) => sum + this.back[row * this.size + column] * value,
        Math.round(float),
      ),
    );
  }

  /** The integer Gauss transformation: takes a whole multiple of an earlier ambiguity off a later one. */
  private subtract(later: number, earlier: number): void {
    const { size, lower, back } = this;
    const multiple = Math.round(lower[later * size + earlier]);
    if (multiple === 0) return;
    for (let k = 0; k <= earlier; k++)
      lower[later * size + k] -= multiple * lower[earlier * size + k];
    for (let k = 0; k < size; k++) back[k * size + earlier] += multiple * back[k * size + later];
    this.floats[later] -= multiple * this.floats[earlier];
  }

  private swap(first: number, newFirstVariance: number): void {
    const { size, lower, variances, back } = this;
    const next = first + 1;
    const link = lower[next * size + first];
    const newLink = (link * variances[first]) / newFirstVariance;
    const share = variances[next] / newFirstVariance;
    variances[next] = share * variances[first];
    variances[first] = newFirstVariance;
    lower[next * size + first] = newLink;
    for (let k = 0; k < first; k++) exchange(lower, first * size + k, next * size + k);
    for (let row = next + 1; row < size; row++) {
      const onFirst = lower[row * size + first];
      const onNext = lower[row * size + next];
      lower[row * size + first] = newLink * onFirst + share * onNext;
      lower[row * size + next] = onFirst - link * onNext;
    }
    for (let k = 0; k < size; k++) exchange(back, k * size + first, k * size + next);
    exchange(this.floats, first, next);
  }
}

function exchange(values: Float64Array, a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/** Depth first, nearest integer first, within an ellipsoid that shrinks to the second-best misfit. */
function twoNearest({ size, lower, variances, floats }: Decorrelation): IntegerCandidate[] {
  const found: IntegerCandidate[] = [];
  const integers = new Float64Array(size);
  const offsets = new Float64Array(size);
  let bound = Infinity;
  let steps = 0;

  const descend = (level: number, misfitAbove: number): void => {
    if (level === size) {
      found.push({ integers: integers.slice(), misfit: misfitAbove });
      found.sort((a, b) => a.misfit - b.misfit).splice(2);
      if (found.length === 2) bound = found[1].misfit;
      return;
    }
    let centre = floats[level];
    for (let k = 0; k < level; k++) centre -= lower[level * size + k] * offsets[k];
    integers[level] = Math.round(centre);
    let stride = centre > integers[level] ? 1 : -1;
    while (steps++ < MOST_SEARCH_STEPS) {
      offsets[level] = centre - integers[level];
      const misfit = misfitAbove + offsets[level] ** 2 / variances[level];
      if (!(misfit < bound)) return;
      descend(level + 1, misfit);
      integers[level] += stride;
      stride = -stride - Math.sign(stride);
    }
  };
  descend(0, 0);
  return steps < MOST_SEARCH_STEPS ? found : [];
}

/**
 * Integer least squares by Teunissen's LAMBDA method: decorrelate, then search. Undefined when the
 * covariance is singular or the search does not end.
 */
export function searchIntegers(floats: Gaussian): IntegerSearch | undefined {
  const decorrelation = new Decorrelation(floats);
  if (!decorrelation.variances.every((variance) => variance > 0)) return undefined;
  decorrelation.reduce();
  const [best, second] = twoNearest(decorrelation).map(({ integers, misfit }) => ({
    integers: decorrelation.original(integers, floats.mean),
    misfit,
  }));
  return second && { best, second, conditionalVariances: decorrelation.variances };
}
