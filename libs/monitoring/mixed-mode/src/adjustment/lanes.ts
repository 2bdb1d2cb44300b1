import { median } from '@groundshift/estimation';
import type { Arcs } from './arcs';
import type { Differences } from './equations';

/** The values that an ambiguity less its datum's may take: `offsetM + cycles · wavelengthM`. */
export interface Lane {
  wavelengthM: number;
  offsetM: number;
  /** The error that lasts a whole arc, which no residual shows because the ambiguity takes it up. */
  biasM: number;
  /** What other measurements say of its cycles, up to a constant for all the arcs of its datum. */
  hint?: { cycles: number; sigma: number };
}

/** Each arc's validated whole (or half) cycles, NaN where there are none, and their lanes. */
export interface Integers {
  /** Only their differences among the arcs of one datum mean anything. */
  cycles: Float64Array;
  /** Arcs without one stay float. */
  lanes: (Lane | undefined)[];
  /** If the last spells have no integers: the evidence, too weak, that they stood where the others did. */
  evidenceAtEnd?: number;
}

/** The value that `Normals.solve` takes for an arc's ambiguity when that is zero cycles. */
export function laneOriginM({ arcs, offsetsM }: Differences, arc: number, lane: Lane): number {
  return lane.offsetM - (offsetsM[arc] - offsetsM[arcs.list[arc].datum]);
}

/** The ambiguities to hold: those with integers, and the datum of any arcs that have none. */
export function heldAmbiguitiesM(
  differences: Differences,
  { cycles, lanes }: Integers,
): Float64Array {
  const { list } = differences.arcs;
  const tied = new Set(list.flatMap(({ datum }, arc) => (Number.isNaN(cycles[arc]) ? [] : datum)));
  return cycles.map((value, arc) => {
    const lane = lanes[arc];
    if (list[arc].datum === arc && !tied.has(arc)) return 0;
    return lane ? laneOriginM(differences, arc, lane) + value * lane.wavelengthM : NaN;
  });
}

/**
 * Where the wavelengths differ, as in GLONASS, the datum's own cycles do not cancel in a double
 * difference. The codes give them to a few metres, and the frequency bias takes up the rest. This is
 * what they add to the lane of each arc; zero in the other systems.
 */
export function datumOffsetsM(
  { list, ofRow }: Arcs,
  phaseM: Float64Array,
  codeM: Float64Array,
): number[] {
  const excessesM = new Map<number, number[]>();
  for (const { datum, frequencyNumber } of list) {
    if (frequencyNumber !== undefined) excessesM.set(datum, []);
  }
  for (let row = 0; row < ofRow.length && excessesM.size > 0; row++) {
    const excessM = phaseM[row] - codeM[row];
    if (!Number.isNaN(excessM)) excessesM.get(ofRow[row])?.push(excessM);
  }
  const offsetsM = new Map([...excessesM].map(([datum, own]) => [datum, -median(own)]));
  return list.map(({ datum }) => offsetsM.get(datum) ?? 0);
}
