import type { TimeSpan } from '@groundshift/geodesy';
import type { Rows, Slot } from '../sky/rows';
import type { Carrier } from '../station/carrier';

/** A stretch of one satellite's phase with one ambiguity. `end` is its last epoch. */
export interface Arc extends Slot, TimeSpan {
  rows: number;
  halfCycle: boolean;
  /** `Carrier.signal` in each band. */
  signals: number[];
  /** The arc that its ambiguity is counted from: one for all arcs that are linked through clocks. */
  datum: number;
}

export interface Arcs {
  list: Arc[];
  /** -1 for rows that are not used. */
  ofRow: Int32Array;
  /** The usual time between two rows of an arc. */
  intervalS: number;
}

/** A shorter arc tells little besides its own ambiguity. */
const SHORTEST_ARC_S = 120;
const FEWEST_ARC_ROWS = 3;
/** Bounds the normal equations. A day of four systems has some 250 passes. */
const MOST_ARCS = 600;
/** A datum that may be half a cycle off puts all its arcs on the finer grid. */
const HALF_CYCLE_DATUM_WORTH = 0.2;

function describe(rows: Rows, carriers: Carrier[], ofRow: Int32Array): Arc[] {
  const list: Arc[] = [];
  const halfRows: number[] = [];
  for (let group = 0; group < rows.groupTime.length; group++) {
    const time = rows.groupTime[group];
    for (let row = rows.groupStart[group]; row < rows.groupStart[group + 1]; row++) {
      const index = ofRow[row];
      if (index < 0) continue;
      if (index === list.length) {
        const { satellite, channel } = rows.slots[rows.slotOfRow[row]];
        const signals = carriers.map(({ signal }) => signal[row]);
        const span = { start: time, end: time };
        list.push({ satellite, channel, ...span, rows: 0, halfCycle: false, signals, datum: -1 });
        halfRows.push(0);
      }
      list[index].end = time;
      list[index].rows++;
      halfRows[index] += carriers[0].halfCycle[row] | carriers[carriers.length - 1].halfCycle[row];
    }
  }
  // The slip test sees half cycles, so an arc is whole if the receiver mostly says so.
  list.forEach((arc, index) => (arc.halfCycle = 2 * halfRows[index] > arc.rows));
  return list;
}

function chooseDatums(rows: Rows, list: Arc[], ofRow: Int32Array): void {
  const worth = list.map((arc) => arc.rows * (arc.halfCycle ? HALF_CYCLE_DATUM_WORTH : 1));
  const parent = Int32Array.from(list.keys());
  const root = (arc: number): number => {
    while (parent[arc] !== arc) arc = parent[arc] = parent[parent[arc]];
    return arc;
  };
  for (let group = 0; group < rows.groupTime.length; group++) {
    let best = -1;
    for (let row = rows.groupStart[group]; row < rows.groupStart[group + 1]; row++) {
      if (ofRow[row] < 0) continue;
      const own = root(ofRow[row]);
      if (best < 0) best = own;
      else if (worth[own] > worth[best]) best = parent[best] = own;
      else parent[own] = best;
    }
  }
  list.forEach((arc, index) => (arc.datum = root(index)));
}

/** Keeps the useful ones among `splitAtSlips`'s arcs, and renumbers `ofRow` in place. */
export function selectArcs(rows: Rows, carriers: Carrier[], ofRow: Int32Array): Arcs {
  const all = describe(rows, carriers, ofRow);
  const useful = new Set(
    all
      .filter((arc) => arc.rows >= FEWEST_ARC_ROWS && arc.end - arc.start >= SHORTEST_ARC_S)
      .sort((a, b) => b.rows - a.rows)
      .slice(0, MOST_ARCS),
  );
  const list: Arc[] = [];
  const renumbered = Int32Array.from(all, (arc) => (useful.has(arc) ? list.push(arc) - 1 : -1));
  for (let row = 0; row < ofRow.length; row++) {
    if (ofRow[row] >= 0) ofRow[row] = renumbered[ofRow[row]];
  }
  chooseDatums(rows, list, ofRow);
  const total = (value: (arc: Arc) => number): number =>
    list.reduce((sum, arc) => sum + value(arc), 0);
  const intervalS = total((arc) => arc.end - arc.start) / total((arc) => arc.rows - 1);
  return { list, ofRow, intervalS };
}
