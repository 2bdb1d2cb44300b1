import type { TimeSpan } from '@groundshift/geodesy';
import { bisectLeft, max, sum } from 'd3-array';
import { kernels } from '@groundshift/kernels';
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
  epochs: Float64Array;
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

function describe(layout: Rows, carriers: Carrier[], ofRow: Int32Array): Arc[] {
  const [first, last] = [carriers[0], carriers[carriers.length - 1]];
  const { firstGroups, firstRows, lastGroups, rows, halfRows } = kernels.tallyArcs(
    layout.groupStart,
    ofRow,
    first.halfCycle,
    last.halfCycle,
  );
  return Array.from(firstRows, (firstRow, arc) => {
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

function findSpells(list: Arc[], epochs: Float64Array): TimeSpan[] {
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

/** Keeps the useful ones among `splitAtSlips`'s arcs. */
export function selectArcs(rows: Rows, carriers: Carrier[], arcOfRow: Int32Array): Arcs {
  const all = describe(rows, carriers, arcOfRow);
  const shortestS = Math.min(SHORTEST_ARC_S, (max(all, ({ start, end }) => end - start) ?? 0) / 2);
  const list = all
    .filter((arc) => arc.rows >= FEWEST_ARC_ROWS && arc.end - arc.start >= shortestS)
    .sort((a, b) => a.channel - b.channel || a.end - b.end);
  const places = new Map(list.map((arc, place) => [arc, place]));
  const renumbered = all.map((arc) => places.get(arc) ?? -1);
  const worth = list.map((arc) => arc.rows * (arc.halfCycle ? HALF_CYCLE_DATUM_WORTH : 1));
  const { ofRow, datums, epochs } = kernels.linkArcs(rows, arcOfRow, renumbered, worth);
  list.forEach((arc, index) => (arc.datum = datums[index]));
  const intervalS = sum(list, (arc) => arc.end - arc.start) / sum(list, (arc) => arc.rows - 1);
  return { list, ofRow, intervalS, epochs, spells: findSpells(list, epochs) };
}

export function epochsWithin({ epochs }: Arcs, { start, end }: TimeSpan): Float64Array {
  return epochs.subarray(bisectLeft(epochs, start), bisectLeft(epochs, end));
}
