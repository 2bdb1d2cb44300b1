import { distanceM, type Ecef, type GpsTime, localFrame, toEnu } from '@groundshift/geodesy';
import type { ByComponent } from './series';

/** What a series' east, north and up count from. */
export interface SeriesOrigin {
  /** A marker's position, or for a pair the vector between its markers, in the network's first frame. */
  position: Ecef;
  /** Where east, north and up are taken: the station, or a pair's first. */
  place: Ecef;
  /** Once held, only a user changes it. Until then it follows the best solution so far. */
  held: boolean;
  /** The zero date that it was chosen for. */
  zeroTime?: GpsTime;
  /**
   * What each frame of the references adds to `position`, by the frame's number. Each solution counts from
   * the origin in its own frame, so a series is level even while only part of it has been solved again.
   */
  shiftsM?: Ecef[];
}

/** Table coordinates this near to the first solution were surveyed. Others only locate the station. */
const SURVEYED_WITHIN_M = 0.1;

/** The table's coordinates if they are precise, and otherwise the first solution. */
export function originPosition(firstSolution: Ecef, tablePosition: Ecef | undefined): Ecef {
  const surveyed = tablePosition && distanceM(tablePosition, firstSolution) <= SURVEYED_WITHIN_M;
  return surveyed ? tablePosition : firstSolution;
}

/** What a frame adds to the origin. Default: the latest frame. */
export function frameShiftM(
  { shiftsM = [] }: Pick<SeriesOrigin, 'shiftsM'>,
  frame = Infinity,
): Ecef {
  return shiftsM[Math.min(frame, shiftsM.length - 1)] ?? [0, 0, 0];
}

export function addVectors(a: Ecef, b: Ecef, times = 1): Ecef {
  return [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
}

/** The origin in the latest frame. */
export function presentOrigin(origin: SeriesOrigin): Ecef {
  return addVectors(origin.position, frameShiftM(origin));
}

/** The shifts of an origin once the references have gone to the frame with the number `frame`. */
export function shiftsAfter(origin: SeriesOrigin, frame: number, shiftM: Ecef): Ecef[] {
  const earlier = Array.from({ length: frame }, (_, one) => frameShiftM(origin, one));
  return [...earlier, addVectors(frameShiftM(origin), shiftM)];
}

/** Turns a series' coordinates into millimetres from its origin. Default: they are in the latest frame. */
export function offsetsFrom(origin: SeriesOrigin): (position: Ecef, frame?: number) => ByComponent {
  const axes = localFrame(origin.place);
  const zeros = origin.shiftsM?.map((shiftM) => addVectors(origin.position, shiftM)) ?? [
    origin.position,
  ];
  return (position, frame = Infinity) => {
    const [eastM, northM, upM] = toEnu(position, zeros[Math.min(frame, zeros.length - 1)], axes);
    return { east: eastM * 1000, north: northM * 1000, up: upM * 1000 };
  };
}
