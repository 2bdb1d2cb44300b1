import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { sum } from 'd3-array';
import { formatGpsTime, spanAround } from '@groundshift/geodesy';
import { type Job, TaskHandler } from '@groundshift/jobs';
import { keepStreamed, Spool } from '@groundshift/operations';
import { Store, task } from '@groundshift/store';
import { ARCHIVE_S } from './store-chunks';

/** Several times an hour of all signals at 1 Hz. An hour that has more makes several files. */
const MOST_FILE_BYTES = 32 * 2 ** 20;

/** Joins an hour of a stream's bytes into an original. It is read only when a reread asks for it. */
@Injectable()
export class ArchiveHandler extends TaskHandler<'archive'> {
  readonly kind = 'archive';

  constructor(private readonly store: Store) {
    super();
  }

  async handle(job: Job<'archive'>): Promise<void> {
    const [{ payload }] = job.tasks;
    const hour = spanAround(payload.start, ARCHIVE_S);
    const { streamChunks } = this.store;
    const oldest = await streamChunks.oldest(
      job.network.id,
      payload.sourceId,
      hour,
      MOST_FILE_BYTES,
    );
    if (oldest.length === 0) return;
    const [{ stream, time }] = oldest;
    const chunks = oldest.filter((chunk) => isDeepStrictEqual(chunk.stream, stream));
    const isAll =
      sum(chunks, ({ bytes }) => bytes.length) < MOST_FILE_BYTES && chunks.length === oldest.length;
    const name = `${stream.station ?? stream.name}_${formatGpsTime(Math.floor(time)).replace(/[-:Z]/g, '')}.raw`;
    const spool = new Spool();
    try {
      await spool.fill(chunks.map(({ bytes }) => bytes));
      await job.commit(async ({ repositories, network }) => {
        await keepStreamed(
          repositories,
          network.id,
          { name, approximateTime: time, stream },
          spool,
        );
        await repositories.streamChunks.remove(chunks.map(({ id }) => id));
        if (!isAll) await repositories.tasks.owe(network.id, [task('archive', payload)]);
      });
    } finally {
      await spool.close();
    }
  }
}
