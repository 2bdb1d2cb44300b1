import type { Mode } from '@groundshift/solutions';
import type { ThreadPool } from '@groundshift/runtime';
import type { ModeSeries, NamedSeries, SeriesByMode } from '@groundshift/store';
import { type JoinedSeries, seriesOf } from '@groundshift/time-series';
import * as worker from './analysis.worker';

/** So short a series takes a millisecond or two, which is less than a thread needs to get ready. */
const MOST_SOLUTIONS_IN_PLACE = 50;

/** Analyses a series and judges rules on it. */
export function examine(
  threads: ThreadPool,
  examination: worker.Examination,
): Promise<worker.Examined> {
  return examination.series.time.length <= MOST_SOLUTIONS_IN_PLACE
    ? Promise.resolve(worker.examine(examination))
    : threads.of<typeof worker>('analysis').run('examine', examination);
}

/** The solutions in the wanted mode, or else the best evidence of each session. */
export function inMode(
  { station }: NamedSeries,
  byMode: SeriesByMode,
  wanted?: Mode,
): ModeSeries & JoinedSeries {
  const mode = wanted ?? (station.role === 'reference' ? 'dual' : 'corrected');
  const nothing = { mode, series: seriesOf([]), sessions: [], movements: [], notes: [] };
  return { ...nothing, ...byMode[wanted ?? 'best'] };
}
