import { greatest, max, min, rollup } from 'd3-array';
import type { Ecef, TimeSpan } from '@groundshift/geodesy';
import { DRAWING_ORDER, isDirectNeeded } from '@groundshift/presentation';
import { type Mode, MODES_BEST_FIRST } from '@groundshift/solutions';
import type { FixCount, ReportSolution, ReportStation } from './report-data';

export const isUsable = (solution: ReportSolution): boolean => solution.status !== 'rejected';

/** The solutions that speak for a station: those of the best mode that has a usable one. */
export function mainSolutions({ solutions }: ReportStation): ReportSolution[] {
  const modes = MODES_BEST_FIRST.map((mode) => solutions.filter((row) => row.mode === mode));
  return modes.find((rows) => rows.some(isUsable)) ?? modes.find((rows) => rows.length > 0) ?? [];
}

/** Of the main solutions, before any thinning. */
export function fixCount(station: ReportStation): FixCount {
  const rows = mainSolutions(station);
  const tallied = rows.length > 0 ? station.tally?.modes[rows[0].mode] : undefined;
  return (
    tallied ?? {
      solutions: rows.length,
      fixed: rows.filter(({ status }) => status === 'fixed').length,
    }
  );
}

export function latestUsable(solutions: ReportSolution[]): ReportSolution | undefined {
  return greatest(solutions.filter(isUsable), (solution) => solution.start);
}

export function placeOf(station: ReportStation): Ecef | undefined {
  return station.position ?? latestUsable(mainSolutions(station))?.position;
}

export function spanOf(solutions: ReportSolution[]): TimeSpan | undefined {
  const start = min(solutions, (solution) => solution.start);
  const end = max(solutions, (solution) => solution.end);
  return start === undefined || end === undefined ? undefined : { start, end };
}

export function sessionCount(solutions: ReportSolution[]): number {
  return new Set(solutions.map((solution) => solution.start)).size;
}

/** In the order of drawing. A lone session shows all its modes, side by side. */
export function drawnModes({ solutions }: ReportStation): Mode[] {
  const fixed = rollup(
    solutions.filter(({ status }) => status === 'fixed'),
    (own) => ({ count: own.length, last: max(own, ({ start }) => start) }),
    ({ mode }) => mode,
  );
  const showsDirect = sessionCount(solutions) === 1 || isDirectNeeded(Object.fromEntries(fixed));
  return DRAWING_ORDER.filter(
    (mode) =>
      (mode !== 'direct' || showsDirect) &&
      solutions.some((row) => row.mode === mode && isUsable(row)),
  );
}
