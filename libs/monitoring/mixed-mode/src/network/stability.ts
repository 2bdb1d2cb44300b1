import type { Warning } from '@groundshift/diagnostics';
import { median } from '@groundshift/estimation';
import { type Ecef, type Enu, fromEnu, localFrame, toEnu } from '@groundshift/geodesy';
import { greatest, mean } from 'd3-array';
import { listIds } from '../interpolation/plan';
import { describeShift } from '../movement/wording';

/** Where a reference's freely solved baseline puts it, with the hub at its held coordinates. */
export interface Sighting {
  id: string;
  held: Ecef;
  solved: Ecef;
  /** East, north and up variances; zero for the hub. */
  variancesM2: number[];
}

export interface Stability {
  /** Each reference in the frame of those that agree. */
  positions: Map<string, Ecef>;
  moved: Sighting[];
  warnings: Warning[];
}

/** What good coordinates and antenna models still leave between two references. */
const HORIZONTAL_TOLERANCE_M = 0.012;
const VERTICAL_TOLERANCE_M = 0.025;
const TOLERATED_SIGMAS = 3.5;

function shiftOf({ held, solved }: Sighting): Ecef {
  return [solved[0] - held[0], solved[1] - held[1], solved[2] - held[2]];
}

function relativeShiftM(a: Sighting, b: Sighting): Enu {
  return toEnu(shiftOf(a), shiftOf(b), localFrame(a.held));
}

function agree(a: Sighting, b: Sighting): boolean {
  const shiftM = relativeShiftM(a, b);
  const [east, north, up] = [
    HORIZONTAL_TOLERANCE_M,
    HORIZONTAL_TOLERANCE_M,
    VERTICAL_TOLERANCE_M,
  ].map(
    (toleranceM, axis) =>
      shiftM[axis] ** 2 /
      (toleranceM ** 2 + TOLERATED_SIGMAS ** 2 * (a.variancesM2[axis] + b.variancesM2[axis])),
  );
  return east + north <= 1 && up <= 1;
}

const REMEDY = 'check its coordinates, its antenna type and height, and its monument';

function disagreement(sightings: Sighting[]): Warning {
  const [first, ...others] = sightings;
  const shifts = others.map(
    (other) => `${other.id} by ${describeShift(relativeShiftM(other, first))}`,
  );
  return {
    code: 'references-disagree',
    message: `the references disagree with their coordinates, and no majority shows which is wrong, so the monitors carry the error. Seen from ${first.id}: ${shifts.join('; ')}. For each, ${REMEDY}`,
  };
}

/**
 * Finds the references that agree with one another. If they are most, the others have moved. The frame
 * is their median shift, in which one slowly sinking reference shows its whole rate; with fewer than
 * three, it is the first reference.
 */
export function judgeStability(sightings: Sighting[]): Stability {
  const circles = sightings.map((centre) => sightings.filter((other) => agree(centre, other)));
  const circle = greatest(circles, ({ length }) => length) ?? [];
  const decided = 2 * circle.length > sightings.length;
  const stable = decided ? circle : sightings;
  const frame = localFrame(sightings[0].held);
  const shiftsM = stable.map((one) => toEnu(one.solved, one.held, frame));
  const centreM = (axis: number): number => {
    const values = shiftsM.map((shiftM) => shiftM[axis]);
    if (sightings.length < 3) return values[0];
    return values.length < 3 ? (mean(values) ?? 0) : median(values);
  };
  const backM: Enu = [-centreM(0), -centreM(1), -centreM(2)];
  const positionOf = ({ solved }: Sighting): Ecef => fromEnu(backM, solved, frame);

  const moved = sightings.filter((one) => !stable.includes(one));
  const warnings = moved.map((one) => ({
    code: 'reference-moved',
    station: one.id,
    message: `reference ${one.id} lies ${describeShift(toEnu(positionOf(one), one.held))} from its coordinates, as seen from ${listIds(stable)}. Its solved position is used instead; ${REMEDY}`,
  }));
  return {
    positions: new Map(sightings.map((one) => [one.id, positionOf(one)])),
    moved,
    warnings: decided ? warnings : [disagreement(sightings)],
  };
}
