import { Injectable } from '@nestjs/common';
import { DAY_S, spanAround } from '@groundshift/geodesy';
import { type Job, Platform, TaskHandler } from '@groundshift/jobs';
import { Consequences } from '@groundshift/operations';
import { oweSeals, PART_S } from './seal-schedule';
import pLimit from 'p-limit';
import type * as ingestWorker from '../../ingest.worker';

/** Joins the small blocks that streams have stored, and hands a session that has ended to the solver. */
@Injectable()
export class SealHandler extends TaskHandler<'seal'> {
  readonly kind = 'seal';

  constructor(private readonly platform: Platform) {
    super();
  }

  async handle(job: Job<'seal'>): Promise<void> {
    const { store, configuration } = this.platform;
    const end = job.start + PART_S;
    const session = spanAround(job.start, job.network.sessionS);
    const endsSession = end === session.end;
    // From midnight, so that nothing stays open when the network's sessions have been shortened.
    const span = { start: endsSession ? spanAround(job.start, DAY_S).start : job.start, end };
    const groups = await store.liveBlocks.groups(job.network.id, span, PART_S);
    await pLimit(configuration.threads + 1).map(
      groups.filter(({ ids }) => ids.length > 1),
      ({ recordingId, ids }) => this.join(job.network.id, recordingId, ids),
    );
    await job.commit(async ({ repositories, network, terms }) => {
      if (endsSession) {
        const coverage = await repositories.liveBlocks.close(network.id, span);
        const owed = new Consequences(repositories, network, terms);
        await owed.ofObservations(coverage);
        await owed.ofQuality(coverage);
      } else if (groups.length > 0) {
        // The session must close even if every stream falls silent before its end.
        await oweSeals(repositories, network.id, [session.end - PART_S], configuration.graceS);
      }
    });
  }

  /** In a transaction of its own, so that the work is kept if more data puts the task off. */
  private async join(networkId: string, recordingId: string, ids: string[]): Promise<void> {
    const { store, threads } = this.platform;
    const pieces = await store.liveBlocks.read(ids);
    const joined = await threads.of<typeof ingestWorker>('ingest').run('joinBlocks', pieces);
    await store.inNetworkUnlessBusy(networkId, async ({ liveBlocks, recordings, blocks }) => {
      if (!(await liveBlocks.removeAll(pieces.map(({ id }) => id)))) return;
      const [{ stationId }] = await recordings.find([recordingId]);
      await blocks.add(joined.map((block) => ({ ...block, recordingId, stationId, use: 'live' })));
    });
  }
}
