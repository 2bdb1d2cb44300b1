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
const LARGEST_READ_AHEAD_BYTES = 16 * 2 ** 20;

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
    const originals = await this.platform.store.originals.find(ids);
    for await (const { original, contents } of this.readInTurn(originals, job.network.sessionS)) {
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

  /** A small file is begun before the last one is done, so that no thread waits for the database. */
  private async *readInTurn(
    originals: Original[],
    sessionS: number,
  ): AsyncGenerator<{ original: Original; contents: FileContents }> {
    let ahead: Promise<FileContents> | undefined;
    for (const [at, original] of originals.entries()) {
      const reading = ahead ?? this.read(original, sessionS);
      const next = originals.at(at + 1);
      ahead =
        next && next.sizeBytes <= LARGEST_READ_AHEAD_BYTES ? this.read(next, sessionS) : undefined;
      // A failure is thrown when its turn comes.
      ahead?.catch(() => undefined);
      yield { original, contents: await reading };
    }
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
