import type { ParameterBlock } from './blocks';
import { type Differences, Equations } from './equations';
import { Model } from './model';
import { assumedNoise, measureNoise, type Noise } from './noise';
import { Normals, type Solved } from './normals';
import { robustWeights } from './robust-weights';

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
/** Once a smaller share of the total weight has changed, another round would change little. */
const NEGLIGIBLE_SHARE = 0.2;

/** Holds only the datums. */
function floatAmbiguities({ arcs }: Differences): Float64Array {
  return Float64Array.from(arcs.list, ({ datum }, arc) => (datum === arc ? 0 : NaN));
}

function changedShare(before: Float64Array, after: Float64Array): number {
  let change = 0;
  let total = 0;
  for (let row = 0; row < before.length; row++) {
    change += Math.abs(after[row] - before[row]);
    total += before[row];
  }
  return change / total;
}

/** Solves, and measures the noise from the residuals. The noise weighs the data against the priors. */
function estimateOf(normals: Normals, heldM: Float64Array, assumed: Noise): Estimate | undefined {
  const solved = normals.solve(assumed.longRunM2, heldM);
  if (!solved) return undefined;
  const residualsM = normals.residualsM(solved);
  const noise = measureNoise(normals.equations, residualsM, (arc) => Number.isNaN(heldM[arc]));
  return { normals, solved, heldM, noise, residualsM };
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

function reweigh(first: Estimate | undefined, mostRounds: number): Estimate | undefined {
  let estimate = first;
  for (let round = 0; estimate && round < mostRounds; round++) {
    const { normals, heldM, noise, residualsM } = estimate;
    const { differences, weights: before } = normals.equations;
    const weights = robustWeights(differences, residualsM);
    const change = changedShare(before, weights);
    estimate = estimateOf(
      new Normals(new Equations(differences, weights), normals.model),
      heldM,
      noise,
    );
    if (!(change > NEGLIGIBLE_SHARE)) break;
  }
  return estimate && remodel(estimate);
}

function firstEstimate(differences: Differences, blocks: ParameterBlock[]): Estimate | undefined {
  const normals = new Normals(new Equations(differences), new Model(blocks, differences));
  return estimateOf(normals, floatAmbiguities(differences), assumedNoise(differences));
}

/** Batch least squares with float ambiguities. Undefined when the equations are singular. */
export function adjustOnce(
  differences: Differences,
  blocks: ParameterBlock[],
): Estimate | undefined {
  return reweigh(firstEstimate(differences, blocks), 0);
}

/** The same, reweighted for noisy arcs and outliers. */
export function adjustFloat(
  differences: Differences,
  blocks: ParameterBlock[],
): Estimate | undefined {
  return reweigh(firstEstimate(differences, blocks), MOST_ROUNDS);
}

/** Adjusts again with other ambiguities held, and weighs the arcs by what they then leave. */
export function adjustHeld(
  { normals, noise }: Estimate,
  heldM: Float64Array,
): Estimate | undefined {
  return reweigh(estimateOf(normals, heldM, noise), 1);
}
