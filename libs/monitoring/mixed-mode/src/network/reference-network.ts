import type { Warning } from '@groundshift/diagnostics';
import { type Ecef, type Enu, fromEnu, type TimeSpan } from '@groundshift/geodesy';
import { max, mean, sum } from 'd3-array';
import type { Solution } from '@groundshift/solutions';
import { FLOAT_NOTE, joinNotes, rejected, toSolution } from '../baseline/to-solution';
import { displacementM } from '../movement/motion';
import { movedWarnings, movementNote } from '../movement/wording';
import type { Sky } from '../sky/sky';
import { type Base, type ReceivedStation, reduceStation } from '../station/reduce';
import type { NetworkReference } from './product';
import { attributeMovements, type ReferencePath } from './reference-movement';
import { judgeStability, type Sighting } from './stability';
import { solveSpoke, type Spoke } from './star';

export interface HeldReference extends ReceivedStation {
  marker: Ecef;
  markerSigmaM?: Enu;
  /** East, north and up variances of `marker`, if it was estimated, or had moved and was solved afresh. */
  movedM2?: number[];
  doubts?: NetworkReference['doubts'];
}

/** The baselines from a hub, solved at coordinates that agree with the data. */
export interface ReferenceNetwork {
  hub: Base;
  spokes: Spoke[];
  /** In the given order, with those that moved at their solved positions. */
  references: HeldReference[];
  /** Each reference's `dual` solution. */
  solutions: Map<string, Solution>;
  warnings: Warning[];
}

export type Star = Pick<ReferenceNetwork, 'hub' | 'spokes'>;

/** If no baseline fixes, the fault may be the hub's; a second try shows that. */
const MOST_HUBS_TRIED = 2;

export function solveStar(
  sky: Sky,
  session: TimeSpan,
  hubId: string,
  references: HeldReference[],
): Star {
  const centre = references.find(({ id }) => id === hubId) ?? references[0];
  const hub = reduceStation(sky, centre, centre.marker);
  const others = references.filter((reference) => reference !== centre);
  return { hub, spokes: others.map((reference) => solveSpoke(sky, session, hub, reference)) };
}

function hasFixedSpoke({ spokes }: Star): boolean {
  return spokes.some(({ fit }) => fit.status === 'fixed');
}

/** Each reference as the hub sees it. The hub itself gets the mean figures of its baselines. */
function solutionsOf({ hub, spokes }: Star): Map<string, Solution> {
  const solutions = new Map(spokes.map((spoke) => [spoke.id, toSolution(spoke)]));
  const solved = [...solutions].filter(([, { position }]) => position);
  const fixed = solved.filter(([, { status }]) => status === 'fixed');
  const best = (fixed.length > 0 ? fixed : solved).map(([, solution]) => solution);
  const sigmaM = (axis: number): number => mean(best, (one) => one.sigmaM?.[axis]) ?? NaN;
  const own: Solution | undefined = best.at(0) && {
    ...best[0],
    movements: undefined,
    note: best[0].status === 'float' ? FLOAT_NOTE : '',
    position: hub.marker,
    sigmaM: [sigmaM(0), sigmaM(1), sigmaM(2)],
    fixedShare: mean(best, ({ fixedShare }) => fixedShare) ?? 0,
    references: solved.map(([id]) => id),
  };
  if (spokes.length > 0) {
    solutions.set(
      hub.id,
      own ?? rejected('dual', 'no baseline to another reference could be solved'),
    );
  }
  return solutions;
}

function variancesOf(solution: Solution | undefined): number[] {
  return (solution?.sigmaM ?? [0, 0, 0]).map((sigmaM) => sigmaM ** 2);
}

/** The star about the first hub that fixes any baseline. */
function firstStar(
  sky: Sky,
  session: TimeSpan,
  references: HeldReference[],
  hubs: HeldReference[],
): Star {
  let star = solveStar(sky, session, hubs[0].id, references);
  for (const { id } of references.length > 2 ? hubs.slice(1, MOST_HUBS_TRIED) : []) {
    const other = hasFixedSpoke(star) ? undefined : solveStar(sky, session, id, references);
    if (other && hasFixedSpoke(other)) star = other;
  }
  return star;
}

/**
 * Compares the baselines with the held coordinates. If a reference stands elsewhere, they are solved
 * again with it in its new place, so that its error stays out of the residuals.
 */
function checkCoordinates(
  sky: Sky,
  session: TimeSpan,
  star: Star,
  references: HeldReference[],
): ReferenceNetwork {
  const solutions = solutionsOf(star);
  const sightings = references.flatMap(
    ({ id, marker, movedM2: heldM2, doubts = [] }): Sighting[] => {
      const solution = solutions.get(id);
      const variancesM2 = variancesOf(id === star.hub.id ? undefined : solution).map(
        (valueM2, axis) => valueM2 + sum(doubts, ({ sigmaM }) => sigmaM[axis] ** 2),
      );
      return solution?.position
        ? [{ id, held: marker, solved: solution.position, variancesM2, heldM2 }]
        : [];
    },
  );
  if (sightings.length === 0) return { ...star, references, solutions, warnings: [] };

  const { positions, replacements, doubtsM2, warnings } = judgeStability(sightings);
  for (const [id, solution] of solutions) {
    if (solution.position) solutions.set(id, { ...solution, position: positions.get(id) });
  }
  const doubted = references.map((one) => ({
    ...one,
    movedM2: doubtsM2.get(one.id) ?? one.movedM2,
  }));
  if (replacements.size === 0) return { ...star, references: doubted, solutions, warnings };
  const replaced = doubted.map((reference) => {
    const marker = replacements.get(reference.id);
    const movedM2 = variancesOf(solutions.get(reference.id));
    return marker ? { ...reference, marker, movedM2 } : reference;
  });
  const again = solveStar(sky, session, star.hub.id, replaced);
  return { ...again, references: replaced, solutions, warnings };
}

/** A reference's solution at the session's start, carried along its path to where a row stands. */
function alongPath(
  solution: Solution,
  { shifts, movements, variancesM2 }: ReferencePath,
  session: TimeSpan,
): Solution {
  const { position, sigmaM } = solution;
  if (movements.length === 0) return solution;
  const settled = max(movements, ({ kind, time }) => (kind === 'step' ? time : undefined));
  const movedM = displacementM(
    shifts,
    ((settled ?? session.start) + session.end) / 2,
    session.start,
  );
  const widened = (axis: number): number =>
    Math.sqrt((sigmaM?.[axis] ?? 0) ** 2 + variancesM2[axis]);
  return {
    ...solution,
    ...(position && {
      position: fromEnu(movedM, position),
      sigmaM: [widened(0), widened(1), widened(2)],
    }),
    note: joinNotes(movementNote(movements), solution.note),
    movements,
  };
}

/**
 * Solves the baselines freely. A reference that moves within the data has its path taken off its
 * phases, so that it serves the monitors as if it had stood still.
 */
export function solveReferenceNetwork(
  sky: Sky,
  session: TimeSpan,
  given: HeldReference[],
  hubs: HeldReference[],
): ReferenceNetwork {
  const first = firstStar(sky, session, given, hubs);
  const { hub } = first;
  const paths = attributeMovements(
    { hubId: hub.id, spokes: first.spokes, session },
    ({ id }, lead) =>
      solveSpoke(sky, session, hub, given.find((one) => one.id === id) ?? given[0], lead),
  );
  const references = given.map((own): HeldReference => {
    const one = { ...own, movedM2: own.markerSigmaM?.map((sigmaM) => sigmaM ** 2) };
    const path = paths.get(one.id);
    if (!path) return one;
    return {
      ...one,
      movedM: (time) => displacementM(path.shifts, time, session.start),
      doubts: path.shifts.map(({ start, end, sigmaM }) => ({ start, end, sigmaM })),
    };
  });
  const star = paths.size > 0 ? solveStar(sky, session, hub.id, references) : first;
  const { solutions, warnings, ...network } = checkCoordinates(sky, session, star, references);
  for (const [id, solution] of solutions) {
    const path = paths.get(id);
    const unclear = ` against ${hub.id}. No other reference shows which of the two moved, so the monitors carry part of it`;
    warnings.push(
      ...movedWarnings(
        id,
        path?.movements ?? [],
        '. That is kept out of the monitors; check its antenna and its monument',
      ),
      ...movedWarnings(id, solution.movements ?? [], unclear),
    );
    if (path) solutions.set(id, alongPath(solution, path, session));
  }
  return { ...network, solutions, warnings };
}
