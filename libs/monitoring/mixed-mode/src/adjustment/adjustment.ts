import { kernels } from '@groundshift/kernels';
import type { ParameterBlock } from './blocks';
import { type Differences, Equations } from './equations';
import { Model } from './model';
import { assumedNoise, measureNoise, type Noise } from './noise';
import { Normals, type Solved } from './normals';

/** A least-squares solution with some ambiguities held. */
export interface Estimate {
  normals: Normals;
  solved: Solved;
  /** Each arc's ambiguity less its offset in the differences, or NaN where it was estimated. */
  heldM: Float64Array;
  noise: Noise;
  residualsM: Float64Array;
}

const MOST_ROUNDS = 4;
/** New weights are worth another pass over the rows if they change this share of the total: for fixing, and for the position. */
const WORTHWHILE_SHARE = { float: 0.1, held: 0.02 };

/** Holds only the datums. */
function floatAmbiguities({ arcs }: Differences): Float64Array {
  return Float64Array.from(arcs.list, ({ datum }, arc) => (datum === arc ? 0 : NaN));
}

/** The same data, weights and noise under other blocks. The residuals stay the earlier ones. */
export function remodel(estimate: Estimate, blocks?: ParameterBlock[]): Estimate | undefined {
  const { equations } = estimate.normals;
  const normals = blocks
    ? new Normals(equations, new Model(blocks, equations.differences))
    : estimate.normals;
  const solved = normals.solve(estimate.noise.longRunM2, estimate.heldM);
  return solved && { ...estimate, normals, solved };
}

/** The same under other weights. The residuals stay the earlier ones. */
export function withWeights(estimate: Estimate, weights: Float64Array): Estimate | undefined {
  const { equations, model } = estimate.normals;
  return remodel({
    ...estimate,
    normals: new Normals(new Equations(equations.differences, weights), model),
  });
}

/**
 * Solves, reweighs the rows by their residuals for some rounds, and measures the noise. That weighs the
 * data against the priors.
 */
function adjust(
  first: Normals,
  heldM: Float64Array,
  assumed: Noise,
  { rounds, share }: { rounds: number; share: number },
): Estimate | undefined {
  for (let [normals, round] = [first, 0]; ; round++) {
    const solved = normals.solve(assumed.longRunM2, heldM);
    if (!solved) return undefined;
    const residualsM = normals.residualsM(solved);
    const { equations, model } = normals;
    const { differences } = equations;
    const { sights, arcs, weights: expected } = differences;
    const weights =
      round < rounds &&
      kernels.robustWeights(sights, arcs, expected, residualsM, equations.weights, share);
    if (weights) {
      normals = new Normals(new Equations(differences, weights), model);
      continue;
    }
    const noise = measureNoise(equations, residualsM, (arc) => Number.isNaN(heldM[arc]));
    return remodel({ normals, solved, heldM, noise, residualsM });
  }
}

/**
 * Batch least squares with float ambiguities, reweighted for noisy arcs and outliers unless `rounds` is
 * 0. Undefined when the equations are singular.
 */
export function adjustFloat(
  differences: Differences,
  blocks: ParameterBlock[],
  rounds = MOST_ROUNDS,
): Estimate | undefined {
  const normals = new Normals(new Equations(differences), new Model(blocks, differences));
  return adjust(normals, floatAmbiguities(differences), assumedNoise(differences), {
    rounds,
    share: WORTHWHILE_SHARE.float,
  });
}

/** Adjusts again with other ambiguities held, and weighs the arcs by what they then leave. */
export function adjustHeld(
  { normals, noise }: Estimate,
  heldM: Float64Array,
): Estimate | undefined {
  return adjust(normals, heldM, noise, { rounds: 1, share: WORTHWHILE_SHARE.held });
}
