import { distanceM, type Ecef, localFrame, toEnu } from '@groundshift/geodesy';
import type { ByComponent } from './series';

/** What a series' east, north and up count from. */
export interface SeriesOrigin {
  /** A marker's position, or for a pair the vector between its markers. */
  position: Ecef;
  /** Where east, north and up are taken: the station, or a pair's first. */
  place: Ecef;
  /** Once held it never changes. Until then it follows the best solution so far. */
  held: boolean;
}

/** Table coordinates this near to the first solution were surveyed. Others only locate the station. */
const SURVEYED_WITHIN_M = 0.1;

/** The table's coordinates if they are precise, and otherwise the first solution. */
export function originPosition(firstSolution: Ecef, tablePosition: Ecef | undefined): Ecef {
  const surveyed = tablePosition && distanceM(tablePosition, firstSolution) <= SURVEYED_WITHIN_M;
  return surveyed ? tablePosition : firstSolution;
}

/** Turns a series' coordinates into millimetres from its origin. */
export function offsetsFrom(origin: SeriesOrigin): (position: Ecef) => ByComponent {
  const frame = localFrame(origin.place);
  return (position) => {
    const [eastM, northM, upM] = toEnu(position, origin.position, frame);
    return { east: eastM * 1000, north: northM * 1000, up: upM * 1000 };
  };
}
