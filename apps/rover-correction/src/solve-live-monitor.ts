import type { GpsTime } from '@groundshift/geodesy';
import type { WindowSolution } from '@groundshift/live';
import { type Session, solveMonitor } from '@groundshift/mixed-mode';
import type { Observations } from '@groundshift/observations';
import { type Movement, movementsOf, type StationResult } from '@groundshift/solutions';
import type { StationData } from '@groundshift/stations';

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
  { after, referenceIntervalS }: { after: GpsTime; referenceIntervalS: number },
): { window: WindowSolution; movements: Movement[] } | undefined {
  const newEpochs = epochsOf(monitor.observations).filter((time) => time > after);
  const newest = newEpochs.at(-1);
  if (newest === undefined) return undefined;
  const best = solveMonitor(session, monitor, { epochs: true });
  const movements = movementsOf(best.solutions);
  if (best.epochs?.mode !== 'corrected' || newest - lastPositioned(best) < referenceIntervalS) {
    return { window: windowSolution(best, newEpochs), movements };
  }
  const uncorrected = { ...session, product: { ...session.product, references: [] } };
  const fallback = solveMonitor(uncorrected, monitor, { epochs: true });
  const chosen = lastPositioned(fallback) > lastPositioned(best) ? fallback : best;
  const beyond = movementsOf(fallback.solutions).filter(({ time }) => time > lastPositioned(best));
  return { window: windowSolution(chosen, newEpochs), movements: [...movements, ...beyond] };
}
