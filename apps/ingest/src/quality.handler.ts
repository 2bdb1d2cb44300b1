import { Injectable } from '@nestjs/common';
import { DAY_S, spanAround } from '@groundshift/geodesy';
import { type Job, TaskHandler } from '@groundshift/jobs';
import type { ObservationQuality } from '@groundshift/observations';
import { ThreadPool } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import type * as ingestWorker from './ingest.worker';

/** Measures a station's day, from all its files and streams together. */
@Injectable()
export class QualityHandler extends TaskHandler<'quality'> {
  readonly kind = 'quality';

  constructor(
    private readonly store: Store,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'quality'>): Promise<void> {
    const figures = new Map<number, ObservationQuality | undefined>();
    const worker = this.threads.of<typeof ingestWorker>('ingest');
    for (const { stationId } of job.tasks.map(({ payload }) => payload)) {
      const blocks = await this.store.blocks.inSpan(stationId, spanAround(job.start, DAY_S));
      if (blocks.every(({ use }) => use === 'overhang')) continue;
      const encoded = blocks.flatMap(({ bytes }) => bytes ?? []);
      figures.set(stationId, await worker.run('measureDay', encoded));
    }
    await job.commit(({ repositories, tasks }) =>
      repositories.quality.replace(
        job.start,
        tasks.map(({ payload: { stationId } }) => ({ stationId, figures: figures.get(stationId) })),
      ),
    );
  }
}
