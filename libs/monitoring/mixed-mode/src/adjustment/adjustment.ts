import { Cholesky, type Gaussian } from '@groundshift/estimation';
import type { Priors } from './design';
import type { Equations } from './equations';
import { assumedNoise, measureNoise, type Noise } from './noise';

/** A least-squares solution with some ambiguities held. */
export interface Estimate {
  /** Each arc's ambiguity less its datum's. */
  ambiguitiesM: Float64Array;
  /** The design's parameters, then the ambiguities of `floatArcs`, less their starting values. */
  free: Gaussian;
  floatArcs: number[];
  noise: Noise;
  residualsM: Float64Array;
}

interface Solved {
  unknowns: Float64Array;
  free: number[];
  factor: Cholesky;
}

/** Keeps an arc that has lost its rows, or its link to the datum, from making the system singular. */
const AMBIGUITY_PRIOR_M = 100;
const OUTLIER_SIGMAS = 5;
/** Nothing smaller is worth calling an outlier, however quiet the rest is. */
const SMALLEST_OUTLIER_M = 0.01;
const MOST_OUTLIER_ROUNDS = 4;
/** Removing a smaller share of the rows does not change which others are outliers. */
const NEGLIGIBLE_SHARE = 0.002;
const SIGMA_PER_MEAN_DEVIATION = Math.sqrt(Math.PI / 2);

/** Each arc's starting value less its datum's. */
function startingAmbiguitiesM({ arcs, offsetsM }: Equations): Float64Array {
  return offsetsM.map((offsetM, arc) => offsetM - offsetsM[arcs.list[arc].datum]);
}

function solve(
  equations: Equations,
  precision: Float64Array,
  { longRunM2 }: Noise,
  heldM: Float64Array,
): Solved | undefined {
  const { matrix, right, size } = equations;
  const firstArc = equations.design.size;
  const unknowns = new Float64Array(size);
  const startsM = startingAmbiguitiesM(equations);
  const free = [...Array(firstArc).keys()];
  const held: number[] = [];
  heldM.forEach((valueM, arc) => {
    (Number.isNaN(valueM) ? free : held).push(firstArc + arc);
    unknowns[firstArc + arc] = valueM - startsM[arc];
  });

  const count = free.length;
  const normal = new Float64Array(count * count);
  const reduced = new Float64Array(count);
  for (let a = 0; a < count; a++) {
    const own = free[a];
    let sum = right[own];
    for (const other of held) {
      sum -= matrix[other > own ? other * size + own : own * size + other] * unknowns[other];
    }
    reduced[a] = sum / longRunM2;
    for (let b = 0; b <= a; b++) {
      const prior = a < firstArc ? precision[a * firstArc + b] : 0;
      normal[a * count + b] = matrix[own * size + free[b]] / longRunM2 + prior;
    }
    if (a >= firstArc) normal[a * count + a] += AMBIGUITY_PRIOR_M ** -2;
  }
  const factor = Cholesky.of(normal, count);
  factor?.solve(reduced).forEach((value, a) => (unknowns[free[a]] = value));
  return factor && { unknowns, free, factor };
}

/** Removes each group's worst row if it is an outlier, and returns the share of rows removed. */
function removeOutliers(equations: Equations, residualsM: Float64Array): number {
  const { weights } = equations;
  const { groupStart } = equations.design.rows;
  let deviationsM = 0;
  let count = 0;
  for (let row = 0; row < weights.length; row++) {
    if (weights[row] === 0) continue;
    deviationsM += Math.abs(residualsM[row]) * Math.sqrt(weights[row]);
    count++;
  }
  const sigmaM = (SIGMA_PER_MEAN_DEVIATION * deviationsM) / count;
  const limitM2 = Math.max(SMALLEST_OUTLIER_M, OUTLIER_SIGMAS * sigmaM) ** 2;
  let removed = 0;
  for (let group = 0; group + 1 < groupStart.length; group++) {
    let worst = -1;
    let worstM2 = limitM2;
    for (let row = groupStart[group]; row < groupStart[group + 1]; row++) {
      const squareM2 = weights[row] * residualsM[row] * residualsM[row];
      if (squareM2 <= worstM2) continue;
      worst = row;
      worstM2 = squareM2;
    }
    if (worst < 0) continue;
    equations.remove(group, worst);
    removed++;
  }
  return removed / count;
}

/** Holds only the datums. */
function floatAmbiguities({ arcs }: Equations): Float64Array {
  return Float64Array.from(arcs.list, ({ datum }, arc) => (datum === arc ? 0 : NaN));
}

export interface AdjustmentOptions {
  /** Each arc's ambiguity less its datum's, or NaN to estimate it. Default: all are estimated. */
  heldM?: Float64Array;
  /** Of an earlier adjustment, to start from. Without one, outliers are removed from the equations. */
  noise?: Noise;
}

/**
 * Batch least squares. The noise is measured from the residuals, and weighs the data against the
 * priors. Undefined when the equations are singular.
 */
export function adjust(
  equations: Equations,
  priors: Priors,
  { heldM = floatAmbiguities(equations), noise: known }: AdjustmentOptions = {},
): Estimate | undefined {
  const { design } = equations;
  const precision = design.precision(priors);
  let noise = known ?? assumedNoise(equations);
  let residualsM: Float64Array;
  for (let round = 1; ; round++) {
    const trial = solve(equations, precision, noise, heldM);
    if (!trial) return undefined;
    residualsM = equations.residualsM(trial.unknowns);
    const removedShare = known ? 0 : removeOutliers(equations, residualsM);
    noise = measureNoise(equations, residualsM, (arc) => Number.isNaN(heldM[arc]));
    if (!(removedShare > NEGLIGIBLE_SHARE) || round === MOST_OUTLIER_ROUNDS) break;
  }
  const solved = solve(equations, precision, noise, heldM);
  if (!solved) return undefined;
  const { unknowns, free, factor } = solved;
  return {
    ambiguitiesM: startingAmbiguitiesM(equations).map(
      (startM, arc) => startM + unknowns[design.size + arc],
    ),
    free: { mean: Float64Array.from(free, (at) => unknowns[at]), covariance: factor.inverse() },
    floatArcs: free.slice(design.size).map((at) => at - design.size),
    noise,
    residualsM,
  };
}
