import { Injectable } from '@nestjs/common';
import { sum } from 'd3-array';
import { type Job, Platform, TaskHandler } from '@groundshift/jobs';
import { FileOperations } from '@groundshift/operations';
import type { Original } from '@groundshift/store';
import { offerChunks } from './chunk-channel';
import type { FileContents } from './file-contents';
import { asStreamed } from './sources/archiving/reread-stream';
import { type ReadFile, storeContents } from './store-contents';
import type * as ingestWorker from './ingest.worker';

/** Small files share a transaction. Past this, what has been read is stored before going on. */
const MOST_UNSTORED_BYTES = 16 * 2 ** 20;

/** Turns originals into epoch blocks, orbits and calibrations. */
@Injectable()
export class FileHandler extends TaskHandler<'file'> {
  readonly kind = 'file';

  constructor(private readonly platform: Platform) {
    super();
  }

  async handle(job: Job<'file'>): Promise<void> {
    const ids = job.tasks.map(({ payload }) => payload.fileId);
    let unstored: ReadFile[] = [];
    for (const original of await this.platform.store.originals.find(ids)) {
      const contents = await this.read(original, job.network.sessionS);
      unstored.push({
        original,
        ...(original.stream ? asStreamed(contents, original.stream) : contents),
      });
      const bytes = sum(unstored, ({ blocks }) => sum(blocks, (block) => block.bytes.length));
      if (bytes < MOST_UNSTORED_BYTES) continue;
      await this.store(job, unstored);
      unstored = [];
    }
    if (unstored.length > 0) await this.store(job, unstored);
  }

  private async read(original: Original, sessionS: number): Promise<FileContents> {
    const { store, threads } = this.platform;
    const { name, sizeBytes, localPath, encoding } = original;
    const file = {
      name,
      sizeBytes,
      sessionS,
      approximateTime: original.approximateTime ?? undefined,
    };
    const worker = threads.of<typeof ingestWorker>('ingest');
    if (localPath !== null) return worker.run('readFile', { ...file, source: localPath });
    const channel = offerChunks(new FileOperations(store).readPacked(original));
    try {
      return await worker.run('readFile', { ...file, source: channel.port, encoding }, [
        channel.port,
      ]);
    } finally {
      channel.close();
    }
  }

  private store(job: Job<'file'>, files: ReadFile[]): Promise<void> {
    const { configuration, isThrowaway } = this.platform;
    const byId = new Map(files.map((file) => [file.original.id, file]));
    return job.commit(
      (commit) =>
        storeContents(
          commit,
          commit.tasks.flatMap(({ payload }) => byId.get(payload.fileId) ?? []),
          { settleS: configuration.settleS, measureQuality: !isThrowaway },
        ),
      job.tasks.filter(({ payload }) => byId.has(payload.fileId)),
    );
  }
}
