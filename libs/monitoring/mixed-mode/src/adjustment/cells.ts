import type { GpsTime } from '@groundshift/geodesy';
import type { Rows } from '../sky/rows';
import type { Arcs } from './arcs';

/** A few minutes of data, over which every parameter's effect on the rover is taken as constant. */
export interface Cell {
  /** Its first and last epoch that has data. */
  first: GpsTime;
  last: GpsTime;
  middle: GpsTime;
  firstGroup: number;
  endGroup: number;
}

const SHORTEST_CELL_S = 60;
const LONGEST_CELL_S = 300;
const CELLS_WANTED = 48;

export function cellLengthS({ epochs }: Arcs): number {
  const wantedS = (epochs[epochs.length - 1] - epochs[0]) / CELLS_WANTED;
  return Math.min(
    LONGEST_CELL_S,
    SHORTEST_CELL_S * Math.max(1, Math.round(wantedS / SHORTEST_CELL_S)),
  );
}

/** Cuts the data at round times, at the start of each spell, and at each of `cuts`. */
export function cutCells({ groupTime }: Rows, arcs: Arcs, cuts: GpsTime[]): Cell[] {
  const lengthS = cellLengthS(arcs);
  const waiting = [...cuts, ...arcs.spells.map(({ start }) => start)].sort((a, b) => b - a);
  const cells: Cell[] = [];
  const { epochs } = arcs;
  for (let first = 0, end = 0, group = 0; first < epochs.length; first = end) {
    const start = epochs[first];
    while (waiting.length > 0 && waiting[waiting.length - 1] <= start) waiting.pop();
    const next = Math.min(waiting.at(-1) ?? Infinity, (Math.floor(start / lengthS) + 1) * lengthS);
    while (end < epochs.length && epochs[end] < next) end++;
    const last = epochs[end - 1];
    while (groupTime[group] < start) group++;
    const firstGroup = group;
    while (group < groupTime.length && groupTime[group] <= last) group++;
    cells.push({ first: start, last, middle: (start + last) / 2, firstGroup, endGroup: group });
  }
  return cells;
}
