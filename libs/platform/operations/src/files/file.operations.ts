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

/** The lock is taken last, so that a large file holds up no other work. */
async function keep(
  repositories: Repositories,
  networkId: string,
  files: (IncomingFile & { spool: Spool })[],
): Promise<AcceptedFile[]> {
  const { originals, networks } = repositories;
  await requireNetwork(repositories, networkId);
  const rows = files.map(({ name, approximateTime = null, sourceId = null, spool }) => {
    const { sha256, sizeBytes, encoding } = spool;
    return {
      id: randomUUID(),
      name,
      sha256,
      sizeBytes,
      encoding,
      localPath: null,
      approximateTime,
      sourceId,
    };
  });
  const added = await originals.add(networkId, rows);
  const accepted: AcceptedFile[] = [];
  const redated = new Map<string, GpsTime>();
  for (const [at, { id, name, sha256, approximateTime }] of rows.entries()) {
    const twin = added.includes(id) ? undefined : await originals.findTwin(networkId, name, sha256);
    accepted.push({ id: twin?.id ?? id, duplicate: twin !== undefined });
    if (!twin) await originals.addChunks(id, files[at].spool.chunks());
    else if (approximateTime !== null && approximateTime !== twin.approximateTime)
      redated.set(twin.id, approximateTime);
  }
  if (added.length + redated.size === 0) return accepted;
  await networks.lock(networkId);
  for (const [id, time] of redated) await originals.setApproximateTime(id, time);
  await oweReading(repositories, networkId, [...added, ...redated.keys()]);
  return accepted;
}

async function* unpacked(
  chunks: AsyncIterable<Buffer>,
  encoding: Original['encoding'],
): AsyncGenerator<Buffer> {
  for await (const chunk of chunks)
    yield encoding === 'brotli'
      ? await promisify(brotliDecompress)(chunk, { chunkSize: 2 ** 20 })
      : chunk;
}

export class FileOperations {
  constructor(private readonly store: Store) {}

  /** Resolves once the original and the task of reading it are durably stored. */
  async accept(networkId: string, file: IncomingFile): Promise<AcceptedFile> {
    return (await this.acceptAll(networkId, [file]))[0];
  }

  /** The same for several files of different names, in one transaction. Up to 4 MiB of each is held in memory. */
  async acceptAll(networkId: string, files: IncomingFile[]): Promise<AcceptedFile[]> {
    const spooled = files.map((file) => ({ ...file, spool: new Spool() }));
    try {
      for (const { spool, chunks } of spooled) await spool.fill(chunks);
      return await this.store.forUpload(networkId, (repositories) =>
        keep(repositories, networkId, spooled),
      );
    } finally {
      await Promise.all(spooled.map(({ spool }) => spool.close()));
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
    return unpacked(this.readPacked(original), original.encoding);
  }

  /** As they are stored: each chunk is packed by itself, as the original's `encoding` says. */
  readPacked({ id, agedAt }: Pick<Original, 'id' | 'agedAt'>): AsyncGenerator<Buffer> {
    if (agedAt)
      throw new InputError('original-not-found', 'Retention has deleted the bytes of this file.');
    return this.store.originals.chunks(id);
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
}
