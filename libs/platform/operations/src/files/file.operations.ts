import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { brotliDecompress } from 'node:zlib';
import { InputError, notFound } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import { type Original, type Repositories, sha256Of, type Store, task } from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { audit, changeOf } from '../access/audit';
import { changeNetwork, requireNetwork } from '../networks/network-access';
import { Consequences } from '../work/consequences';
import { Attributor } from './attribution';
import { removeFile } from './file-removal';
import { type Chunks, Spool } from './spool';

export interface IncomingFile {
  name: string;
  chunks: Chunks;
  /** A moment within three days of the data, for raw logs that carry no week. */
  approximateTime?: GpsTime;
  /** Among one source's files, a later one of the same name replaces those whose data it covers. */
  sourceId?: string;
}

export interface AcceptedFile {
  id: string;
  /** The network had this content under this name already, and nothing was added. */
  duplicate: boolean;
}

export interface LocalFile extends Omit<IncomingFile, 'chunks' | 'sourceId'> {
  path: string;
  sizeBytes: number;
}

function oweReading({ tasks }: Repositories, networkId: string, ids: string[]): Promise<void> {
  const reads = ids.map((id) => task('file', { fileId: id }));
  return tasks.owe(networkId, reads, { traceparent: currentTraceparent() });
}

export class FileOperations {
  constructor(private readonly store: Store) {}

  /** Resolves once the original and the task of reading it are durably stored. */
  async accept(networkId: string, file: IncomingFile): Promise<AcceptedFile> {
    const spool = new Spool();
    try {
      await spool.fill(file.chunks);
      return await this.store.forUpload(networkId, (repositories) =>
        this.keep(repositories, networkId, file, spool),
      );
    } finally {
      await spool.close();
    }
  }

  /** For a throwaway store, whose workers are in this process: they read the user's files in place. */
  acceptInPlace(networkId: string, files: LocalFile[]): Promise<void> {
    const originals = files.map(({ name, path, sizeBytes, approximateTime = null }) => ({
      id: randomUUID(),
      name,
      sha256: sha256Of(path),
      sizeBytes,
      encoding: 'identity' as const,
      localPath: path,
      approximateTime,
      sourceId: null,
    }));
    return this.store.inNetwork(networkId, async (repositories) =>
      oweReading(repositories, networkId, await repositories.originals.add(networkId, originals)),
    );
  }

  /** The bytes of an original, as they were received. */
  read(original: Pick<Original, 'id' | 'encoding' | 'agedAt'>): AsyncGenerator<Buffer> {
    if (original.agedAt)
      throw new InputError('original-not-found', 'Retention has deleted the bytes of this file.');
    return this.chunksOf(original);
  }

  private async *chunksOf({
    id,
    encoding,
  }: Pick<Original, 'id' | 'encoding'>): AsyncGenerator<Buffer> {
    for (let rank = 0; ; rank++) {
      const chunk = await this.store.originals.chunk(id, rank);
      if (!chunk) return;
      yield encoding === 'brotli' ? await promisify(brotliDecompress)(chunk) : chunk;
    }
  }

  /** The sessions that used it are solved again without it. */
  delete(networkId: string, fileId: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      if (!(await repositories.originals.belongsTo(networkId, fileId))) {
        throw notFound('file', fileId);
      }
      const [{ name, sha256 }] = await repositories.originals.find([fileId]);
      await audit(repositories, network, changeOf('file', name, { before: { sha256 } }));
      const owed = new Consequences(repositories, network, { traceparent: currentTraceparent() });
      const attributor = await Attributor.open(repositories, network);
      await removeFile(repositories, owed, { networkId, fileId });
      await owed.ofMoves(await attributor.afterFiles([]));
    });
  }

  /** The lock is taken last, so that a large file holds up no other work. */
  private async keep(
    repositories: Repositories,
    networkId: string,
    { name, approximateTime, sourceId }: IncomingFile,
    spool: Spool,
  ): Promise<AcceptedFile> {
    const { originals, networks } = repositories;
    await requireNetwork(repositories, networkId);
    const { sha256, sizeBytes, encoding } = spool;
    const original = { id: randomUUID(), name, sha256, sizeBytes, encoding, localPath: null };
    const added = await originals.add(networkId, [
      { ...original, approximateTime: approximateTime ?? null, sourceId: sourceId ?? null },
    ]);
    const twin = added.length > 0 ? undefined : await originals.findTwin(networkId, name, sha256);
    if (twin) {
      if (approximateTime !== undefined && approximateTime !== twin.approximateTime) {
        await networks.lock(networkId);
        await originals.setApproximateTime(twin.id, approximateTime);
        await oweReading(repositories, networkId, [twin.id]);
      }
      return { id: twin.id, duplicate: true };
    }
    let rank = 0;
    for await (const chunk of spool.chunks()) await originals.addChunk(original.id, rank++, chunk);
    await networks.lock(networkId);
    await oweReading(repositories, networkId, added);
    return { id: original.id, duplicate: false };
  }
}
