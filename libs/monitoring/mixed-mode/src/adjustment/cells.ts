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
  let group = 0;
  for (const time of arcs.epochs) {
    while (groupTime[group] < time) group++;
    let cell = cells.at(-1);
    let isCut = false;
    while (waiting[waiting.length - 1] <= time) isCut = waiting.pop() !== undefined;
    if (!cell || isCut || Math.floor(time / lengthS) !== Math.floor(cell.first / lengthS)) {
      cells.push(
        (cell = { first: time, last: time, middle: time, firstGroup: group, endGroup: 0 }),
      );
    }
    while (groupTime[group] === time) group++;
    cell.last = time;
    cell.middle = (cell.first + time) / 2;
    cell.endGroup = group;
  }
  return cells;
}
