import { group } from 'd3-array';
import type { SessionOutcome } from '@groundshift/alarms';
import {
  type Mode,
  MODES,
  MODES_BEST_FIRST,
  type Movement,
  movementsOf,
} from '@groundshift/solutions';
import {
  type JoinedSeries,
  joinModes,
  type ModePoint,
  type Series,
  seriesOf,
} from '@groundshift/time-series';
import type { StoredSolution } from '../results/packed-solutions';
import { ALL_TIME, type SeriesRepository, type StoredSeries } from '../results/series.repository';

export interface ModeSeries {
  series: Series;
  /** Ascending, rejected ones included. */
  sessions: SessionOutcome[];
  /** Within sessions, in order of time. */
  movements: Movement[];
}

export interface SeriesByMode extends Partial<Record<Mode, ModeSeries>> {
  /** The best evidence of each session, at the level of the leading mode. */
  best?: ModeSeries & JoinedSeries;
}

/** The solutions that have coordinates, each at the middle of its session. */
export function enuSeries(solutions: StoredSolution[]): Series {
  return seriesOf(
    solutions.flatMap(({ start, end, offsetMm, sigmaMm }) =>
      offsetMm && sigmaMm ? { time: (start + end) / 2, offsetMm, sigmaMm } : [],
    ),
  );
}

/** The steps and creep of solutions in any modes: in each session, as its best mode saw them. */
export function movementsIn(
  solutions: Pick<StoredSolution, 'start' | 'mode' | 'status' | 'movements'>[],
): Movement[] {
  const moved = solutions.filter(({ movements }) => movements?.length);
  return [...group(moved, ({ start }) => start).values()]
    .flatMap(movementsOf)
    .sort((a, b) => a.time - b.time);
}

function sessionsOf(solutions: StoredSolution[]): SessionOutcome[] {
  const sessions = new Map<number, SessionOutcome>();
  for (const { start, end, status } of solutions) {
    const fixed = status === 'fixed' || sessions.get(start)?.fixed === true;
    sessions.set(start, { start, end, fixed });
  }
  return [...sessions.values()].sort((a, b) => a.start - b.start);
}

function modePoint(solution: StoredSolution): ModePoint | never[] {
  const { start, end, mode, status, offsetMm, sigmaMm, references } = solution;
  if (!offsetMm || !sigmaMm) return [];
  const fixed = status === 'fixed';
  return { time: (start + end) / 2, offsetMm, sigmaMm, mode, fixed, master: references[0] };
}

/** Parts solutions by mode, and joins the best of each session. */
export function seriesByMode(solutions: StoredSolution[]): SeriesByMode {
  const byMode: SeriesByMode = {};
  const outcomes = (own: StoredSolution[]): Omit<ModeSeries, 'series'> => ({
    sessions: sessionsOf(own),
    movements: movementsIn(own),
  });
  for (const [mode, own] of group(solutions, (solution) => solution.mode))
    byMode[mode] = { series: enuSeries(own), ...outcomes(own) };
  const mode = MODES_BEST_FIRST.find((one) => byMode[one]);
  if (!mode) return byMode;
  const joined = joinModes(solutions.flatMap(modePoint)) ?? {
    mode,
    series: seriesOf([]),
    notes: [],
  };
  return { ...byMode, best: { ...joined, ...outcomes(solutions) } };
}

/** Reads whole series for their statistics. */
export class ModeSeriesRepository {
  constructor(private readonly series: SeriesRepository) {}

  /** The current solutions of each mode that has any. */
  async of(stored: Pick<StoredSeries, 'id' | 'origin'>, period = ALL_TIME): Promise<SeriesByMode> {
    const solutions: StoredSolution[][] = [];
    for (const mode of MODES) solutions.push(await this.series.solutions(stored, { mode, period }));
    return seriesByMode(solutions.flat());
  }
}
