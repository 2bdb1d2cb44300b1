import { Injectable } from '@nestjs/common';
import type { Ecef } from '@groundshift/geodesy';
import { type Job, TaskHandler } from '@groundshift/jobs';
import { wrmsByMode } from '@groundshift/operations';
import { offsetsFrom } from '@groundshift/stations';
import {
  type NamedSeries,
  namedSeriesOf,
  Store,
  type StoredSeries,
  type StoredSolution,
} from '@groundshift/store';
import { chooseOrigin } from './series-origin';

/** Settles a series' origin, and computes its weekly WRMS. */
@Injectable()
export class SeriesHandler extends TaskHandler {
  readonly kind = 'series';

  constructor(private readonly store: Store) {
    super();
  }

  async handle(job: Job): Promise<void> {
    const wanted = new Set(job.tasks.map(({ subject }) => Number(subject)));
    const results: StoredSeries[] = [];
    for (const named of namedSeriesOf(job.network).filter(({ seriesId }) => wanted.has(seriesId))) {
      const series = await this.store.series.find(named.seriesId);
      if (!series) continue;
      const { origin, solutions } = await this.withOrigin(named, series);
      results.push({ ...series, origin, wrmsMm: wrmsByMode(solutions) });
    }
    await job.commit(async ({ repositories }) => {
      for (const series of results) await repositories.series.saveStatistics(series);
    });
  }

  private async withOrigin(
    named: NamedSeries,
    series: StoredSeries,
  ): Promise<Pick<StoredSeries, 'origin'> & { solutions: StoredSolution[] }> {
    const solutions = await this.store.series.solutions(series);
    if (series.origin?.held) return { origin: series.origin, solutions };
    const origin = chooseOrigin(named, solutions, await this.placeOf(named));
    if (!origin) return { origin: series.origin, solutions };
    const offsetOf = offsetsFrom(origin);
    for (const solution of solutions)
      solution.offsetMm = solution.position && offsetOf(solution.position);
    return { origin, solutions };
  }

  /** A pair's solutions are vectors, so its horizon is that of its first station. */
  private async placeOf({ station, second }: NamedSeries): Promise<Ecef | undefined> {
    if (!second) return undefined;
    return station.position ?? (await this.store.series.find(station.seriesId))?.origin?.place;
  }
}
