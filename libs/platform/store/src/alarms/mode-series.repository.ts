import type { SessionOutcome } from '@groundshift/alarms';
import { type Mode, MODES } from '@groundshift/solutions';
import { type Series, seriesOf } from '@groundshift/time-series';
import type { StoredSolution } from '../results/packed-solutions';
import { ALL_TIME, type SeriesRepository, type StoredSeries } from '../results/series.repository';

export interface ModeSeries {
  series: Series;
  /** Ascending, rejected ones included. */
  sessions: SessionOutcome[];
}

export type SeriesByMode = Partial<Record<Mode, ModeSeries>>;

/** The solutions that have coordinates, each at the middle of its session. */
export function enuSeries(solutions: StoredSolution[]): Series {
  return seriesOf(
    solutions.flatMap(({ start, end, offsetMm, sigmaMm }) =>
      offsetMm && sigmaMm ? { time: (start + end) / 2, offsetMm, sigmaMm } : [],
    ),
  );
}

function modeSeriesOf(solutions: StoredSolution[]): ModeSeries {
  return {
    series: enuSeries(solutions),
    sessions: solutions.map(({ start, end, status }) => ({
      start,
      end,
      fixed: status === 'fixed',
    })),
  };
}

/** Reads whole series for their statistics. */
export class ModeSeriesRepository {
  constructor(private readonly series: SeriesRepository) {}

  /** The current solutions of each mode that has any. */
  async of(stored: Pick<StoredSeries, 'id' | 'origin'>, period = ALL_TIME): Promise<SeriesByMode> {
    const byMode: SeriesByMode = {};
    for (const mode of MODES) {
      const solutions = await this.series.solutions(stored, { mode, period });
      if (solutions.length > 0) byMode[mode] = modeSeriesOf(solutions);
    }
    return byMode;
  }
}
