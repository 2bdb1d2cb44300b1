import { greatest, rollup, sum } from 'd3-array';
import { kernels } from '@groundshift/kernels';
import type { Estimate } from '../adjustment/adjustment';
import { type Integers, laneOriginM } from '../adjustment/lanes';
import type { Attempt } from './attempt';

/**
 * The integers that another solution of the same phases has validated. A correction changes no
 * integer, so the uncorrected phases may take those of the corrected ones.
 */
export function borrowCycles(
  float: Estimate,
  lanes: Integers['lanes'],
  lender: Attempt,
): Float64Array {
  const { differences } = float.normals.equations;
  const { list, ofRow } = differences.arcs;
  const lent = lender.integers.cycles;
  const lenders = kernels.lendersOf(ofRow, list.length, lender.arcs.ofRow, lent);
  const cycles = new Float64Array(list.length).fill(NaN);
  const borrowers = [...list.keys()].filter((arc) => lenders[arc] >= 0 && lanes[arc]);
  const linked = rollup(
    borrowers,
    (some) => some,
    (arc) => list[arc].datum,
    (arc) => lender.arcs.list[lenders[arc]].datum,
  );
  for (const byLendersDatum of linked.values()) {
    // Integers of different datums have nothing in common, so only one set can serve.
    const arcs =
      greatest(byLendersDatum.values(), (some) => sum(some, (arc) => list[arc].rows)) ?? [];
    const [first] = arcs;
    const lane = lanes[first];
    if (!lane) continue;
    const floatM = float.solved.ambiguitiesM[first] - laneOriginM(differences, first, lane);
    const common = Math.round(floatM / lane.wavelengthM - lent[lenders[first]]);
    for (const arc of arcs) cycles[arc] = lent[lenders[arc]] + common;
  }
  return cycles;
}
