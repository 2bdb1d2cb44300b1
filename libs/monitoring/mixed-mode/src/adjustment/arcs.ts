import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { bisectLeft, max, sum } from 'd3-array';
import { isSecondBand } from '../sky/channels';
import type { Rows, Slot } from '../sky/rows';
import type { Carrier } from '../station/carrier';

/** A stretch of one satellite's phase with one ambiguity. `end` is its last epoch. */
export interface Arc extends Slot, TimeSpan {
  slot: number;
  firstRow: number;
  rows: number;
  halfCycle: boolean;
  /** `Carrier.signal` in each band. */
  signals: number[];
  /** The best observed of all the arcs that are linked with this one through clocks. */
  datum: number;
}

export interface Arcs {
  /** By channel, and then by their ends, so that an arc overlaps only a run of those before it. */
  list: Arc[];
  /** -1 for rows that are not used. */
  ofRow: Int32Array;
  /** The usual time between two rows of an arc. */
  intervalS: number;
  /** Those at which two arcs share a clock. */
  epochs: GpsTime[];
  /**
   * The stretches through which enough arcs run to show any movement; `end` is the last epoch. From one
   * spell to the next, only the integers can tell where the antenna went.
   */
  spells: TimeSpan[];
}

/** A shorter arc tells little besides its own ambiguity, unless all the data is that short. */
const SHORTEST_ARC_S = 120;
const FEWEST_ARC_ROWS = 3;
/** A datum that may be half a cycle off puts all its arcs on the finer grid. */
const HALF_CYCLE_DATUM_WORTH = 0.2;
/** A movement in any direction changes at least one of this many double differences. */
const FEWEST_LINKS = 3;

/** By arc. */
interface Tallies {
  firstGroups: number[];
  firstRows: number[];
  lastGroups: Int32Array;
  rows: Int32Array;
  halfRows: Int32Array;
}

function tally({ groupStart }: Rows, carriers: Carrier[], ofRow: Int32Array): Tallies {
  let count = 0;
  for (let row = 0; row < ofRow.length; row++) if (ofRow[row] === count) count++;
  const firstGroups: number[] = [];
  const firstRows: number[] = [];
  const lastGroups = new Int32Array(count);
  const rows = new Int32Array(count);
  const halfRows = new Int32Array(count);
  const first = carriers[0].halfCycle;
  const last = carriers[carriers.length - 1].halfCycle;
  for (let group = 0; group + 1 < groupStart.length; group++) {
    for (let row = groupStart[group], end = groupStart[group + 1]; row < end; row++) {
      const arc = ofRow[row];
      if (arc < 0) continue;
      if (rows[arc]++ === 0) {
        firstGroups.push(group);
        firstRows.push(row);
      }
      lastGroups[arc] = group;
      halfRows[arc] += first[row] | last[row];
    }
  }
  return { firstGroups, firstRows, lastGroups, rows, halfRows };
}

function describe(layout: Rows, carriers: Carrier[], ofRow: Int32Array): Arc[] {
  const { firstGroups, firstRows, lastGroups, rows, halfRows } = tally(layout, carriers, ofRow);
  return firstRows.map((firstRow, arc) => {
    const slot = layout.slotOfRow[firstRow];
    const { satellite, channel, frequencyNumber } = layout.slots[slot];
    return {
      satellite,
      channel,
      frequencyNumber,
      slot,
      start: layout.groupTime[firstGroups[arc]],
      end: layout.groupTime[lastGroups[arc]],
      firstRow,
      rows: rows[arc],
      // The slip test sees half cycles, so an arc is whole if the receiver mostly says so.
      halfCycle: 2 * halfRows[arc] > rows[arc],
      signals: carriers.map(({ signal }) => signal[firstRow]),
      datum: -1,
    };
  });
}

/** Sets each arc's datum, and returns the epochs at which any two arcs share a clock. */
function linkArcs(rows: Rows, list: Arc[], ofRow: Int32Array): GpsTime[] {
  const worth = list.map((arc) => arc.rows * (arc.halfCycle ? HALF_CYCLE_DATUM_WORTH : 1));
  const parent = Int32Array.from(list.keys());
  const root = (arc: number): number => {
    while (parent[arc] !== arc) arc = parent[arc] = parent[parent[arc]];
    return arc;
  };
  const epochs: GpsTime[] = [];
  for (let group = 0; group < rows.groupTime.length; group++) {
    let best = -1;
    let count = 0;
    for (let row = rows.groupStart[group]; row < rows.groupStart[group + 1]; row++) {
      if (ofRow[row] < 0) continue;
      count++;
      const own = root(ofRow[row]);
      if (best < 0) best = own;
      else if (worth[own] > worth[best]) best = parent[best] = own;
      else parent[own] = best;
    }
    const time = rows.groupTime[group];
    if (count > 1 && epochs[epochs.length - 1] !== time) epochs.push(time);
  }
  list.forEach((arc, index) => (arc.datum = root(index)));
  return epochs;
}

function findSpells(list: Arc[], epochs: GpsTime[]): TimeSpan[] {
  // The double differences that lead from the epoch before to each epoch.
  const links = new Int32Array(epochs.length);
  const changes = new Int32Array(epochs.length + 2);
  list.forEach(({ start, end, channel }, index) => {
    if (isSecondBand(channel)) return;
    changes[bisectLeft(epochs, start) + 1]++;
    changes[bisectLeft(epochs, end) + 1]--;
    if (list[index + 1]?.channel === channel) return;
    for (let epoch = 0, running = 0; epoch < epochs.length; epoch++) {
      links[epoch] += Math.max(0, (running += changes[epoch]) - 1);
    }
    changes.fill(0);
  });
  const spells: TimeSpan[] = [];
  epochs.forEach((time, epoch) => {
    if (links[epoch] < FEWEST_LINKS) spells.push({ start: time, end: time });
    else spells[spells.length - 1].end = time;
  });
  return spells.filter(({ start, end }) => end > start);
}

/** Keeps the useful ones among `splitAtSlips`'s arcs, and renumbers `ofRow` in place. */
export function selectArcs(rows: Rows, carriers: Carrier[], ofRow: Int32Array): Arcs {
  const all = describe(rows, carriers, ofRow);
  const shortestS = Math.min(SHORTEST_ARC_S, (max(all, ({ start, end }) => end - start) ?? 0) / 2);
  const list = all
    .filter((arc) => arc.rows >= FEWEST_ARC_ROWS && arc.end - arc.start >= shortestS)
    .sort((a, b) => a.channel - b.channel || a.end - b.end);
  const places = new Map(list.map((arc, place) => [arc, place]));
  const renumbered = Int32Array.from(all, (arc) => places.get(arc) ?? -1);
  for (let row = 0; row < ofRow.length; row++) {
    if (ofRow[row] >= 0) ofRow[row] = renumbered[ofRow[row]];
  }
  const epochs = linkArcs(rows, list, ofRow);
  const intervalS = sum(list, (arc) => arc.end - arc.start) / sum(list, (arc) => arc.rows - 1);
  return { list, ofRow, intervalS, epochs, spells: findSpells(list, epochs) };
}
