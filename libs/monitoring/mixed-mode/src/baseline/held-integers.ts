import { kernels } from '@groundshift/kernels';
import { adjustHeld, type Estimate } from '../adjustment/adjustment';
import type { Arcs } from '../adjustment/arcs';
import { heldAmbiguitiesM, type Integers } from '../adjustment/lanes';

/** A fixed arc whose mean residual is this large does not belong on its integer. */
const LARGEST_MEAN_RESIDUAL_CYCLES = 0.25;

function meanResidualsM({ normals, residualsM }: Estimate): Float64Array {
  const { arcs, weights } = normals.equations.differences;
  const sums = kernels.sumByArc(arcs.ofRow, arcs.list.length, weights, residualsM);
  return sums.weightedM.map((valueM, arc) => valueM / sums.weights[arc]);
}

/** Lets go of the integers of arcs that were the only fixed ones to their datum. */
function releaseLoneArcs({ list }: Arcs, cycles: Float64Array): void {
  const fixedCount = new Int32Array(cycles.length);
  list.forEach(({ datum }, arc) => (fixedCount[datum] += Number.isNaN(cycles[arc]) ? 0 : 1));
  list.forEach(({ datum }, arc) => fixedCount[datum] === 1 && (cycles[arc] = NaN));
}

/** Adjusts with the integers held, and lets go, in `cycles`, of those that then misfit. */
export function holdIntegers(float: Estimate, integers: Integers): Estimate | undefined {
  const { differences } = float.normals.equations;
  const { cycles, lanes } = integers;
  for (;;) {
    releaseLoneArcs(differences.arcs, cycles);
    if (cycles.every(Number.isNaN)) return undefined;
    const fixed = adjustHeld(float, heldAmbiguitiesM(differences, integers));
    if (!fixed) {
      cycles.fill(NaN);
      return undefined;
    }
    const misfits = meanResidualsM(fixed).map((meanM, arc) => {
      const { halfCycle } = differences.arcs.list[arc];
      const stepM = (lanes[arc]?.wavelengthM ?? NaN) * (halfCycle ? 0.5 : 1);
      return Number.isNaN(cycles[arc]) ? 0 : Math.abs(meanM) / stepM;
    });
    if (!misfits.some((misfit) => misfit > LARGEST_MEAN_RESIDUAL_CYCLES)) return fixed;
    misfits.forEach((misfit, arc) => misfit > LARGEST_MEAN_RESIDUAL_CYCLES && (cycles[arc] = NaN));
  }
}
