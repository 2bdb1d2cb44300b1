import type { Warning } from '@groundshift/diagnostics';
import { median } from '@groundshift/estimation';
import { dot, type Ecef, type Enu, fromEnu, localFrame, toEnu } from '@groundshift/geodesy';
import { greatest, mean, sum } from 'd3-array';
import { SCALE_SIGMA } from '../baseline/uncertainty';
import { listIds } from '../interpolation/plan';
import { describeShift } from '../movement/wording';

/** Where a reference's freely solved baseline puts it, with the hub at its held coordinates. */
export interface Sighting {
  id: string;
  held: Ecef;
  solved: Ecef;
  /** East, north and up variances; zero for the hub. */
  variancesM2: number[];
  /** Those of the held coordinates, if they were estimated. */
  heldM2?: number[];
}

export interface Stability {
  /** Each reference in the frame of those that agree. */
  positions: Map<string, Ecef>;
  /** Where to hold those that have moved, or whose estimated coordinates this session betters. */
  replacements: Map<string, Ecef>;
  /** If no majority decides: the variances that each one's coordinates then deserve. */
  doubtsM2: Map<string, number[]>;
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
      (toleranceM ** 2 +
        TOLERATED_SIGMAS ** 2 *
          sum([a, b], (one) => one.variancesM2[axis] + (one.heldM2?.[axis] ?? 0))),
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

/** An estimate that is vaguer than a surveyed reference's tolerance can neither blame another nor hold the frame. */
function isVague({ heldM2 = [0, 0, 0] }: Sighting): boolean {
  return (
    heldM2[0] + heldM2[1] > HORIZONTAL_TOLERANCE_M ** 2 || heldM2[2] > VERTICAL_TOLERANCE_M ** 2
  );
}

/** What changes the length of a baseline besides a common stretch. */
const LENGTH_SIGMA_M = 0.002;

/** How far the stretch that the stable references show has carried a place, from their centre. */
function stretchAt(place: Ecef, stable: Sighting[]): Ecef {
  const centre = [0, 1, 2].map((axis) => mean(stable, ({ held }) => held[axis]) ?? 0);
  const armOf = (to: Ecef): Ecef => [to[0] - centre[0], to[1] - centre[1], to[2] - centre[2]];
  const scale =
    sum(stable, (one) => dot(armOf(one.held), shiftOf(one))) /
    (sum(stable, ({ held }) => dot(armOf(held), armOf(held))) +
      (LENGTH_SIGMA_M / SCALE_SIGMA) ** 2 / 2);
  const [x, y, z] = armOf(place);
  return [scale * x, scale * y, scale * z];
}

/**
 * Finds the references that agree with one another. If they are most, the others have moved. The frame
 * is their median shift, in which one slowly sinking reference shows its whole rate; with fewer than
 * three, it is the first reference.
 */
export function judgeStability(sightings: Sighting[]): Stability {
  const voters = sightings.every(isVague) ? sightings : sightings.filter((one) => !isVague(one));
  const circles = voters.map((centre) => voters.filter((other) => agree(centre, other)));
  const circle = greatest(circles, ({ length }) => length) ?? [];
  const decided = 2 * circle.length > voters.length;
  const stable = decided ? circle : voters;
  const frame = localFrame(sightings[0].held);
  const shiftsM = stable.map((one) => toEnu(one.solved, one.held, frame));
  const centreM = (axis: number): number => {
    const values = shiftsM.map((shiftM) => shiftM[axis]);
    if (voters.length < 3) return values[0];
    return values.length < 3 ? (mean(values) ?? 0) : median(values);
  };
  const backM: Enu = [-centreM(0), -centreM(1), -centreM(2)];
  const positionOf = ({ solved }: Sighting): Ecef => fromEnu(backM, solved, frame);
  const replacementOf = (one: Sighting): Ecef => {
    const [position, stretchM] = [positionOf(one), stretchAt(one.held, stable)];
    return [position[0] - stretchM[0], position[1] - stretchM[1], position[2] - stretchM[2]];
  };

  const moved = voters.filter((one) => !stable.includes(one));
  const bettered = sightings.filter(
    (one) => !voters.includes(one) && sum(one.variancesM2) < sum(one.heldM2 ?? []),
  );
  const warnings = moved.map((one) => ({
    code: 'reference-moved',
    station: one.id,
    message: `reference ${one.id} lies ${describeShift(toEnu(positionOf(one), one.held))} from its coordinates, as seen from ${listIds(stable)}. Its solved position is used instead; ${REMEDY}`,
  }));
  return {
    positions: new Map(sightings.map((one) => [one.id, positionOf(one)])),
    replacements: new Map([...moved, ...bettered].map((one) => [one.id, replacementOf(one)])),
    doubtsM2: new Map(
      (decided ? [] : voters).map((one) => [
        one.id,
        toEnu(positionOf(one), one.held).map((offM) => offM ** 2),
      ]),
    ),
    warnings: decided ? warnings : [disagreement(voters)],
  };
}
