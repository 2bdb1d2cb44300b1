import { median } from '@groundshift/estimation';
import { type Ecef, type Enu, type GpsTime, toEnu } from '@groundshift/geodesy';
import {
  type EpochPositions,
  type Mode,
  MODES_BEST_FIRST,
  type Movement,
  type Solution,
} from '@groundshift/solutions';

/** A monitor at one epoch, as it was first solved. It is never revised. */
export interface LivePosition {
  time: GpsTime;
  mode: Mode;
  fixed: boolean;
  position: Ecef;
  sigmaM: Enu;
  satellites: number;
  /** Errors last about this long. */
  correlationS: number;
  /** The last epoch of its window. It is later than `time` only when a backlog was worked off. */
  dataUntil: GpsTime;
}

/** The mode and the references that positions rest on. */
type Basis = Pick<Solution, 'mode' | 'references'>;

/** A whole window's fixed solution. */
interface Place extends Basis {
  position: Ecef;
  sigmaM: Enu;
}

/** What one window of a monitor passes on to the next. */
export interface LiveTrail {
  /** The last epoch that was tried. */
  solvedUntil: GpsTime;
  /** The last epochs that had any position, and a fixed one. */
  positionedUntil?: GpsTime;
  fixedUntil?: GpsTime;
  /** Why the last epoch has no position or a float one. */
  note: string;
  basis?: Basis;
  /** The best that it has been fixed on. */
  mainBasis?: Basis;
  /** Added to positions on any other basis, so that a change of basis makes no step. */
  levelM?: Ecef;
  /** What displacements count from until a session has given the station its origin. */
  origin?: Ecef;
  place?: Place;
  /** Where it was before an outage that no window spans, until it has been compared with that. */
  outage?: { end: GpsTime; before: Place };
}

/** One window's solution of a monitor, in the best mode that reaches its newest epoch. */
export interface WindowSolution {
  /** The monitor's epochs that are new. Ascending, and never empty. */
  newEpochs: GpsTime[];
  solution: Solution;
  epochs?: EpochPositions;
}

/** The positions of this long before a change of basis set its level. */
export const LEVELLING_S = 600;
/** High, because every window after an outage tries again until the new place is well known. */
const OUTAGE_STEP_SIGMAS = 5;

function isSameBasis(a: Basis | undefined, b: Basis | undefined): boolean {
  const key = (basis?: Basis): string => `${basis?.mode} ${basis?.references.toSorted().join()}`;
  return key(a) === key(b);
}

function isBetter(basis: Basis, than: Basis | undefined): boolean {
  if (!than) return true;
  const order = MODES_BEST_FIRST.indexOf(basis.mode) - MODES_BEST_FIRST.indexOf(than.mode);
  return order < 0 || (order === 0 && basis.references.length > than.references.length);
}

function triple(valueAt: (axis: number) => number): [number, number, number] {
  return [valueAt(0), valueAt(1), valueAt(2)];
}

function positionsOf(epochs: EpochPositions, dataUntil: GpsTime, from: GpsTime): LivePosition[] {
  const { mode, times, positionsM, sigmasM, fixed, satellites, correlationS } = epochs;
  return [...times.keys()]
    .filter((at) => times[at] >= from)
    .map((at) => ({
      time: times[at],
      mode,
      fixed: fixed[at] === 1,
      position: triple((axis) => positionsM[3 * at + axis]),
      sigmaM: triple((axis) => sigmasM[3 * at + axis]),
      satellites: satellites[at],
      correlationS,
      dataUntil,
    }));
}

/** How far the published positions lie from the same epochs on the new basis. */
function levelBetween(published: LivePosition[], anew: LivePosition[]): Ecef | undefined {
  const byTime = new Map(anew.map((one) => [one.time, one.position]));
  const pairs = published.flatMap(({ time, fixed, position }) => {
    const other = byTime.get(time);
    return fixed && other ? { position, other } : [];
  });
  if (pairs.length === 0) return undefined;
  return triple((axis) => median(pairs.map((pair) => pair.position[axis] - pair.other[axis])));
}

/** Whether `advanceTrail` will need the positions of the last `LEVELLING_S`. */
export function needsLevelling(
  trail: LiveTrail | undefined,
  { solution }: WindowSolution,
): boolean {
  if (!trail?.mainBasis || isSameBasis(solution, trail.mainBasis)) return false;
  return !isSameBasis(solution, trail.basis) || solution.status !== 'fixed' || !trail.levelM;
}

function stepOverOutage({ outage, place }: LiveTrail, detected: GpsTime): Movement[] {
  if (!outage || !place) return [];
  const { end, before } = outage;
  const displacementM = toEnu(place.position, before.position);
  const sigmaM = triple((axis) => Math.hypot(place.sigmaM[axis], before.sigmaM[axis]));
  const sigmas = Math.hypot(...triple((axis) => displacementM[axis] / sigmaM[axis]));
  if (sigmas < OUTAGE_STEP_SIGMAS) return [];
  return [{ kind: 'step', time: end, end, detected, displacementM, sigmaM }];
}

/**
 * Takes the new epochs from a window. `published` are the positions of the `LEVELLING_S` before
 * them. A step is returned only for an outage so long that the solver sees one side of it alone.
 */
export function advanceTrail(
  before: LiveTrail | undefined,
  window: WindowSolution & { lengthS: number },
  published: LivePosition[],
): { trail: LiveTrail; positions: LivePosition[]; movements: Movement[] } {
  const { newEpochs, solution, epochs, lengthS } = window;
  const [first, last] = [newEpochs[0], newEpochs[newEpochs.length - 1]];
  const trail: LiveTrail = { ...before, solvedUntil: last, note: solution.note };
  if (trail.outage && last - trail.outage.end > lengthS) trail.outage = undefined;
  const solved = epochs ? positionsOf(epochs, last, first - LEVELLING_S) : [];
  const fresh = solved.filter(({ time }) => time >= first);
  if (fresh.length === 0 || !solution.position || !solution.sigmaM) {
    trail.note ||= 'Too few satellites are shared with the references.';
    return { trail, positions: [], movements: [] };
  }

  const basis = { mode: solution.mode, references: solution.references };
  const isFixed = solution.status === 'fixed';
  const improves = isFixed && isBetter(basis, trail.mainBasis);
  if (improves) trail.mainBasis = basis;
  if (!trail.mainBasis || isSameBasis(basis, trail.mainBasis)) trail.levelM = undefined;
  else if (needsLevelling(before, window)) {
    const kept = isSameBasis(basis, trail.basis) ? trail.levelM : undefined;
    trail.levelM = levelBetween(published, solved) ?? kept;
  }
  trail.basis = basis;
  const level = (position: Ecef): Ecef =>
    triple((axis) => position[axis] + (trail.levelM?.[axis] ?? 0));
  const positions = fresh.map((one) => ({ ...one, position: level(one.position) }));

  if (trail.place && positions[0].time - (trail.positionedUntil ?? first) > lengthS / 2) {
    trail.outage = { end: positions[0].time, before: trail.place };
  }
  if (isFixed) {
    trail.place = { ...basis, position: level(solution.position), sigmaM: solution.sigmaM };
  }
  // Modes differ by centimetres without antenna calibrations, so the origin follows the best.
  if (!trail.origin || !trail.mainBasis || (improves && basis.mode !== before?.mainBasis?.mode))
    trail.origin = solution.position;
  trail.positionedUntil = positions[positions.length - 1].time;
  trail.fixedUntil = positions.findLast(({ fixed }) => fixed)?.time ?? trail.fixedUntil;
  return { trail, positions, movements: isFixed ? stepOverOutage(trail, last) : [] };
}
