import { YEAR_S } from '@groundshift/geodesy';
import { intervalS, type Series } from '../series';

/** Gauss-Markov processes of equal variance, their time constants this far apart, sum to 1/f. */
const TIME_CONSTANT_RATIO = 6;
/** Slower noise than this many spans is just an offset. */
const LONGEST_TIME_CONSTANT_SPANS = 4;

/** The Gauss-Markov processes that stand for flicker noise at the times of a series. */
export interface FlickerProcesses {
  time: Float64Array;
  count: number;
  /** What is left of process `k` from solution `i` to the next, at `i * count + k`. */
  decay: Float64Array;
}

export function flickerProcesses(series: Series): FlickerProcesses {
  const { time } = series;
  const shortestS = intervalS(series);
  const longestS = Math.max(
    LONGEST_TIME_CONSTANT_SPANS * (time[time.length - 1] - time[0]),
    shortestS,
  );
  const count = 1 + Math.floor(Math.log(longestS / shortestS) / Math.log(TIME_CONSTANT_RATIO));
  const decay = new Float64Array(time.length * count);
  for (let k = 0; k < count; k++) {
    const timeConstantS = shortestS * TIME_CONSTANT_RATIO ** k;
    for (let i = 0; i + 1 < time.length; i++) {
      decay[i * count + k] = Math.exp((time[i] - time[i + 1]) / timeConstantS);
    }
  }
  return { time, count, decay };
}

/** A number for a step, and for a change of rate of 1 per year, starting at each solution. */
export type ByEvent = Record<'step' | 'ramp', Float64Array>;

/**
 * White plus flicker noise as a Kalman filter. Its innovations give `W` with `WᵀW = C⁻¹`, so
 * generalised least squares takes linear time, with any gaps and any sigmas.
 */
export class NoiseFilter {
  /** `ln det C`. */
  readonly logDeterminant: number = 0;
  private readonly gain: Float64Array;
  /** One over the sigma of each innovation. */
  private readonly weight: Float64Array;

  /** `flickerMm` is the white noise that drives the flicker noise, per usual interval. */
  constructor(
    private readonly processes: FlickerProcesses,
    whiteMm: Float64Array,
    flickerMm: number,
  ) {
    const { count, decay } = processes;
    const gain = (this.gain = new Float64Array(decay.length));
    this.weight = new Float64Array(whiteMm.length);
    const variance = (flickerMm ** 2 * Math.log(TIME_CONSTANT_RATIO)) / Math.PI;
    const covariance = new Float64Array(count * count);
    for (let k = 0; k < count; k++) covariance[k * count + k] = variance;
    for (let i = 0, row = 0; i < whiteMm.length; i++, row += count) {
      let innovationVariance = whiteMm[i] ** 2;
      for (let k = 0; k < count; k++) {
        for (let l = 0; l < count; l++) gain[row + k] += covariance[k * count + l];
        innovationVariance += gain[row + k];
      }
      for (let k = 0; k < count; k++) gain[row + k] /= innovationVariance;
      for (let k = 0; k < count; k++) {
        for (let l = 0; l < count; l++) {
          covariance[k * count + l] -= gain[row + k] * gain[row + l] * innovationVariance;
          covariance[k * count + l] *= decay[row + k] * decay[row + l];
        }
        covariance[k * count + k] += variance * (1 - decay[row + k] ** 2);
      }
      this.weight[i] = 1 / Math.sqrt(innovationVariance);
      this.logDeterminant += Math.log(innovationVariance);
    }
  }

  /** `W x`: of this noise it makes white noise of unit variance. */
  whiten(column: Float64Array): Float64Array {
    const { gain, weight } = this;
    const { count, decay } = this.processes;
    const state = new Float64Array(count);
    const whitened = new Float64Array(column.length);
    for (let i = 0, row = 0; i < column.length; i++, row += count) {
      let innovation = column[i];
      for (let k = 0; k < count; k++) innovation -= state[k];
      for (let k = 0; k < count; k++) {
        state[k] = decay[row + k] * (state[k] + gain[row + k] * innovation);
      }
      whitened[i] = innovation * weight[i];
    }
    return whitened;
  }

  /** `(W e)ᵀ y` for every possible event `e`, in one pass backward through the filter. */
  eventProducts(whitened: Float64Array): ByEvent {
    const { gain, weight } = this;
    const { time, count, decay } = this.processes;
    const adjoint = new Float64Array(count);
    const [step, ramp] = [new Float64Array(time.length), new Float64Array(time.length)];
    for (let i = time.length - 1, row = i * count; i >= 0; i--, row -= count) {
      let product = whitened[i] * weight[i];
      for (let k = 0; k < count; k++) product += gain[row + k] * (adjoint[k] *= decay[row + k]);
      for (let k = 0; k < count; k++) adjoint[k] -= product;
      step[i] = product;
      if (i + 1 === time.length) continue;
      step[i] += step[i + 1];
      ramp[i] = ramp[i + 1] + (step[i + 1] * (time[i + 1] - time[i])) / YEAR_S;
    }
    return { step, ramp };
  }

  /**
   * `eᵀ C⁻¹ e` for every possible event. From solution `i` on, that is a quadratic form in the
   * filter's state with the event's level and slope; the form is carried backward.
   */
  eventInformation(): ByEvent {
    const { gain, weight } = this;
    const { time, count, decay } = this.processes;
    const [level, slope, size] = [count, count + 1, count + 2];
    const innovation = new Float64Array(size).fill(-1, 0, count).fill(1, level, slope);
    const [form, pull] = [new Float64Array(size * size), new Float64Array(size)];
    const carried = new Float64Array(size).fill(1);
    const [step, ramp] = [new Float64Array(time.length), new Float64Array(time.length)];
    for (let i = time.length - 1, row = i * count; i >= 0; i--, row -= count) {
      const years = i + 1 < time.length ? (time[i + 1] - time[i]) / YEAR_S : 0;
      for (let k = 0; k < count; k++) carried[k] = decay[row + k];
      for (let k = 0; k < size; k++) form[k * size + slope] += years * form[k * size + level];
      for (let l = 0; l < size; l++) form[slope * size + l] += years * form[level * size + l];
      let own = weight[i] ** 2;
      for (let k = 0; k < size; k++) {
        pull[k] = 0;
        for (let l = 0; l < size; l++) form[k * size + l] *= carried[k] * carried[l];
        for (let l = 0; l < count; l++) pull[k] += form[k * size + l] * gain[row + l];
        if (k < count) own += pull[k] * gain[row + k];
      }
      for (let k = 0; k < size; k++) {
        const along = pull[k] + own * innovation[k];
        for (let l = 0; l < size; l++) {
          form[k * size + l] += along * innovation[l] + innovation[k] * pull[l];
        }
      }
      step[i] = form[level * size + level];
      ramp[i] = form[slope * size + slope];
    }
    return { step, ramp };
  }
}
