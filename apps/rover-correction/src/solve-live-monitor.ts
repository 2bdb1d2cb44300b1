import type { GpsTime } from '@groundshift/geodesy';
import { isSameMovement, LEVELLING_S, type WindowSolution } from '@groundshift/live';
import { type Session, solveMonitor } from '@groundshift/mixed-mode';
import { type Observations, sliceObservations } from '@groundshift/observations';
import { type Movement, movementsOf, type StationResult } from '@groundshift/solutions';
import type { StationData } from '@groundshift/stations';

/** A movement that began more than twice this long ago must also show without so much of the newest data. */
const CONFIRMATION_S = 120;

/** What earlier windows have made of a monitor. */
export interface Past {
  /** The last epoch that has been solved. */
  after: GpsTime;
  known: Movement[];
}

/** Only a monitor's best mode is published live. */
const LIVE = { onlyNeededModes: true };

/**
 * Thousands of windows are solved each day, and one may settle on wrong integers that a false movement
 * explains. Such a result goes with a few epochs more or less, and a real movement does not. A step
 * that has just happened rests on no integers, and waits for nothing. Nor does one that is known already.
 */
function confirmedMovements(
  session: Session,
  monitor: StationData,
  { solutions }: StationResult,
  known: Movement[],
): Movement[] {
  const movements = movementsOf(solutions);
  const last = epochsOf(monitor.observations).at(-1) ?? 0;
  const needsNoProof = (movement: Movement): boolean =>
    last - movement.time <= 2 * CONFIRMATION_S ||
    (movement.kind === 'step' && known.some((one) => isSameMovement(one, movement)));
  if (movements.every(needsNoProof)) return movements;
  const observations = sliceObservations(monitor.observations, {
    start: 0,
    end: last + 1 - CONFIRMATION_S,
  });
  const earlier = movementsOf(
    solveMonitor(session, { ...monitor, observations }, { ...LIVE, searchedUntil: Infinity })
      .solutions,
  );
  const isSeen = ({ time, end }: Movement): boolean =>
    earlier.some((one) => one.time <= end + CONFIRMATION_S && time <= one.end + CONFIRMATION_S);
  return movements.filter((movement) => needsNoProof(movement) || isSeen(movement));
}

/** For a window that gives no positions. */
export function liveMovements(
  session: Session,
  monitor: StationData,
  { after, known }: Past,
): Movement[] {
  const result = solveMonitor(session, monitor, { ...LIVE, searchedUntil: after });
  return confirmedMovements(session, monitor, result, known);
}

/** To the whole second. */
function epochsOf({ origin, epochS }: Observations): GpsTime[] {
  return Array.from(epochS, (second) => origin + Math.round(second));
}

function lastPositioned({ epochs }: StationResult): GpsTime {
  return epochs?.times.at(-1) ?? -Infinity;
}

function windowSolution(result: StationResult, newEpochs: GpsTime[]): WindowSolution {
  const { solutions, epochs } = result;
  const solution = solutions.find(({ mode }) => mode === epochs?.mode) ?? solutions[0];
  return { newEpochs, solution, epochs };
}

/**
 * Solves a monitor for the epochs after `after`. Where the correction does not reach the newest of
 * them, as when a reference has lost its integers, the positions are those without it.
 */
export function solveLiveMonitor(
  session: Session,
  monitor: StationData,
  { after, known, referenceIntervalS }: Past & { referenceIntervalS: number },
): { window: WindowSolution; movements: Movement[] } | undefined {
  const newEpochs = epochsOf(monitor.observations).filter((time) => time > after);
  const newest = newEpochs.at(-1);
  if (newest === undefined) return undefined;
  const options = {
    ...LIVE,
    searchedUntil: after,
    epochs: true,
    epochsFrom: newEpochs[0] - LEVELLING_S,
  };
  const best = solveMonitor(session, monitor, options);
  const movements = confirmedMovements(session, monitor, best, known);
  if (best.epochs?.mode !== 'corrected' || newest - lastPositioned(best) < referenceIntervalS) {
    return { window: windowSolution(best, newEpochs), movements };
  }
  const uncorrected = { ...session, product: { ...session.product, references: [] } };
  const fallback = solveMonitor(uncorrected, monitor, options);
  const chosen = lastPositioned(fallback) > lastPositioned(best) ? fallback : best;
  const beyond = confirmedMovements(uncorrected, monitor, fallback, known).filter(
    ({ time }) => time > lastPositioned(best),
  );
  return { window: windowSolution(chosen, newEpochs), movements: [...movements, ...beyond] };
}
