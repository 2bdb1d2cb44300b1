import { Cholesky } from '@groundshift/estimation';
import { HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import type { Rows } from '../sky/rows';
import type { Geometry } from '../station/geometry';
import { elevationWeight } from '../station/range-model';

/** The standard deviations of what is known beforehand. */
export interface Priors {
  horizontalM: number;
  verticalM: number;
  /** Of the position before and after the session, about that within it. */
  motionM: number;
  /** Of the rover's zenith delay less the base's. */
  zenithM: number;
}

/** Wide enough to pull no solution by a micrometre. */
export const FREE_POSITION = { horizontalM: 100, verticalM: 100, motionM: 1 };

/** East, north, up, and the zenith delays before and after. */
export const COLUMNS = 5;

const ZENITH_STEP_S = HOUR_S;
/** Half of a zenith difference's variance lasts; the other half is forgotten over this time. */
const WEATHER_MEMORY_S = 2 * HOUR_S;
/** A prior of zero has no inverse. */
const SMALLEST_PRIOR_M = 1e-5;

/**
 * The parameters besides clocks and ambiguities, and each row's derivatives by them. The session's
 * position comes first; then, if the rows reach beyond it, one before and one after; then the knots
 * of a piecewise linear zenith delay.
 */
export class Design {
  readonly size: number;
  /** `COLUMNS` for each row. */
  readonly partials: Float64Array;
  /** `COLUMNS` for each group, ascending: the parameter that each partial belongs to. */
  readonly parameters: Int32Array;
  readonly weights: Float64Array;
  private readonly firstKnot: number;

  constructor(
    readonly rows: Rows,
    readonly session: TimeSpan,
    rover: Geometry,
  ) {
    const { groupTime, groupStart } = rows;
    const [first, last] = [groupTime.at(0) ?? 0, groupTime.at(-1) ?? 0];
    const firstStep = Math.floor(first / ZENITH_STEP_S);
    this.firstKnot = first < session.start || last >= session.end ? 9 : 3;
    this.size = this.firstKnot + Math.floor(last / ZENITH_STEP_S) - firstStep + 2;
    const partials = (this.partials = new Float64Array(rows.rowCount * COLUMNS));
    const parameters = (this.parameters = new Int32Array(groupTime.length * COLUMNS));
    const weights = (this.weights = new Float64Array(rows.rowCount));
    const { east, north, up, wetMapping, zenithLapse } = rover;

    for (let group = 0; group < groupTime.length; group++) {
      const time = groupTime[group];
      const position = time < session.start ? 3 : time >= session.end ? 6 : 0;
      const knot = this.firstKnot + Math.floor(time / ZENITH_STEP_S) - firstStep;
      const share = (time % ZENITH_STEP_S) / ZENITH_STEP_S;
      for (let axis = 0; axis < 3; axis++) parameters[group * COLUMNS + axis] = position + axis;
      parameters[group * COLUMNS + 3] = knot;
      parameters[group * COLUMNS + 4] = knot + 1;
      for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
        if (up[row] === 0) continue;
        const at = row * COLUMNS;
        partials[at] = -east[row];
        partials[at + 1] = -north[row];
        partials[at + 2] = zenithLapse * wetMapping[row] - up[row];
        partials[at + 3] = (1 - share) * wetMapping[row];
        partials[at + 4] = share * wetMapping[row];
        weights[row] = elevationWeight(up[row]);
      }
    }
  }

  /** The inverse of the parameters' prior covariance. */
  precision(priors: Priors): Float64Array {
    const { size, firstKnot } = this;
    const variance = (sigmaM: number): number => Math.max(sigmaM, SMALLEST_PRIOR_M) ** 2;
    const covariance = new Float64Array(size * size);
    for (let a = 0; a < firstKnot; a++) {
      for (let b = a % 3; b <= a; b += 3) {
        covariance[a * size + b] = variance(a % 3 === 2 ? priors.verticalM : priors.horizontalM);
      }
      if (a >= 3) covariance[a * size + a] += variance(priors.motionM);
    }
    for (let a = firstKnot; a < size; a++) {
      for (let b = firstKnot; b <= a; b++) {
        const memory = Math.exp(((b - a) * ZENITH_STEP_S) / WEATHER_MEMORY_S);
        covariance[a * size + b] = (variance(priors.zenithM) * (1 + memory)) / 2;
      }
    }
    const factor = Cholesky.of(covariance, size);
    if (!factor) throw new Error('The priors are not positive definite');
    return factor.inverse();
  }
}
