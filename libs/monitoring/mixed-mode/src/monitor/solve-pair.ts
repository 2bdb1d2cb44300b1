import type { Ecef } from '@groundshift/geodesy';
import type { Solution, SolveOptions, StationResult } from '@groundshift/solutions';
import type { StationData } from '@groundshift/stations';
import { toSolution } from '../baseline/to-solution';
import type { Correction } from '../interpolation/correction';
import type { Session } from '../network/product';
import { subtractRows } from '../station/carrier';
import { reduceStation, type Rover } from '../station/reduce';
import { bestEpochs } from './best-epochs';
import { type CorrectionTerms, leaderOf, ModeSolver } from './modes';
import { placeMonitor, type Placement } from './placement';
import { bestPosition, correctionFor, fitMonitor, hasSecondBand, rejectAll } from './solve-monitor';

/** Kuang et al. (2016), eq. 7: between two monitors, the weights are the differences of theirs. */
function differenceOfCorrections(
  { product }: Session,
  [base, rover]: Rover[],
  [atBase, atRover]: Correction[],
): CorrectionTerms {
  const weightAt = ({ usual }: Correction, id: string): number =>
    usual.weights[usual.references.findIndex((reference) => reference.id === id)] ?? 0;
  const references = product.references
    .map((reference) => ({
      reference,
      factor: weightAt(atBase, reference.id) - weightAt(atRover, reference.id),
    }))
    .filter(({ factor }) => factor !== 0);
  return {
    base,
    valuesM: subtractRows(atRover.valuesM, atBase.valuesM),
    ionosphereM: () => subtractRows(atRover.ionosphereM(), atBase.ionosphereM()),
    seams: atRover.seams.map((seam, row) => seam | atBase.seams[row]),
    detours: [...atBase.detours, ...atRover.detours],
    references,
    monitors: [
      { marker: rover.marker, factor: 1 },
      { marker: base.marker, factor: -1 },
    ],
  };
}

function asVector(solution: Solution, from: Ecef): Solution {
  const to = solution.position;
  return to
    ? { ...solution, position: [to[0] - from[0], to[1] - from[1], to[2] - from[2]] }
    : solution;
}

/** A metre of error in the first monitor would reach the vector by a millimetre, so both are solved first. */
function reduceAtBestPosition(session: Session, placement: Placement): Rover {
  const position = bestPosition(fitMonitor(session, placement, false).fits);
  return reduceStation(session.sky, placement, position ?? placement.start);
}

/** The vector from one monitor to another, for differential settlement. */
export function solvePair(
  session: Session,
  first: StationData,
  second: StationData,
  options: SolveOptions = {},
): StationResult {
  const dualFrequency = hasSecondBand(first) && hasSecondBand(second);
  const [from, to] = [placeMonitor(session, first), placeMonitor(session, second)];
  if ('code' in from) return { ...rejectAll(from, dualFrequency), warnings: [] };
  if ('code' in to) return { ...rejectAll(to, dualFrequency), warnings: [] };
  const [base, rover] = [from, to].map((placement) => reduceAtBestPosition(session, placement));
  const solver = new ModeSolver(session, rover);
  const [atBase, atRover] = [correctionFor(session, base), correctionFor(session, rover)];
  const correction = (): CorrectionTerms | string => {
    if ('code' in atBase) return atBase.message;
    if ('code' in atRover) return atRover.message;
    return differenceOfCorrections(session, [base, rover], [atBase, atRover]);
  };
  const terms = correction();
  const firstBand = solver.firstBand(base, terms);
  const fits = [
    ...firstBand,
    ...(dualFrequency ? [solver.dual(base, terms, leaderOf(firstBand))] : []),
  ];
  const epochs = options.epochs ? bestEpochs(fits) : undefined;
  epochs?.positionsM.forEach(
    (valueM, at) => (epochs.positionsM[at] = valueM - base.marker[at % 3]),
  );
  return {
    solutions: fits.map((fit) => asVector(toSolution(fit), base.marker)),
    warnings: [],
    ...(epochs && { epochs }),
  };
}
