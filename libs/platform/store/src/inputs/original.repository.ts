import { sum } from 'd3-array';
import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson, isUuid, storableText, toJson } from '../connection/values';
import { Prisma } from '../generated/client';
import type { StreamIdentity } from '../sources/stream-chunk.repository';

/** A file as it was received. */
export interface Original {
  id: string;
  name: string;
  sha256: string;
  sizeBytes: number;
  encoding: 'identity' | 'brotli';
  localPath: string | null;
  approximateTime: GpsTime | null;
  /** Null unless a watched folder or a supplier of orbits brought it. */
  sourceId: string | null;
  /** Set for an hour of a stream's bytes. */
  stream?: StreamIdentity | null;
  state: 'pending' | 'ingested' | 'refused';
  /** When retention took its bytes. */
  agedAt?: Date | null;
}

const ADD = query<{ id: string }>(
  `INSERT INTO files (id, network_id, name, sha256, size_bytes, encoding, local_path, approximate_time, source_id, stream)
       SELECT id, $1::uuid, name, sha256, "sizeBytes", encoding, "localPath", "approximateTime", "sourceId", stream
       FROM jsonb_to_recordset($2::jsonb) AS f(id uuid, name text, sha256 text, "sizeBytes" float8,
         encoding text, "localPath" text, "approximateTime" float8, "sourceId" uuid, stream jsonb)
       ON CONFLICT DO NOTHING RETURNING id`,
  { id: 'string' },
);

const ADD_CHUNK = command('INSERT INTO file_chunks (file_id, rank, bytes) VALUES ($1, $2, $3)');

const CHUNK = query<{ hasNext: boolean; bytes: Buffer }>(
  `SELECT EXISTS (SELECT FROM file_chunks WHERE file_id = $1 AND rank > $2) AS "hasNext", bytes
   FROM file_chunks WHERE file_id = $1 AND rank = $2`,
  { hasNext: 'boolean', bytes: 'bytes' },
);

const SET_OUTCOMES = command(`UPDATE files f SET state = o.state, error = o.error,
         read_at = CASE WHEN f.state = 'pending' THEN clock_timestamp() ELSE f.read_at END
       FROM jsonb_to_recordset($1::jsonb) AS o(id uuid, state file_state, error text) WHERE f.id = o.id`);

export class OriginalRepository extends Repository {
  /** Resolves to the ids of those that the network did not have yet, by name and content. */
  async add(networkId: string, originals: Omit<Original, 'state'>[]): Promise<string[]> {
    const added = await this.sql.rows(ADD, [networkId, toJson(originals)]);
    return added.map(({ id }) => id);
  }

  async addChunks(fileId: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    let rank = 0;
    for await (const bytes of chunks) await this.sql.run(ADD_CHUNK, [fileId, rank++, bytes]);
  }

  /** Still packed as the file's `encoding` says. */
  async *chunks(fileId: string): AsyncGenerator<Buffer> {
    for (let rank = 0; ; rank++) {
      const chunk = (await this.sql.rowsWithBytes(CHUNK, [fileId, rank])).at(0);
      if (chunk) yield chunk.bytes;
      if (!chunk?.hasNext) return;
    }
  }

  find(ids: string[]): Promise<Original[]> {
    return this.select({ id: { in: ids } });
  }

  async findTwin(networkId: string, name: string, sha256: string): Promise<Original | undefined> {
    return (await this.select({ networkId, sha256, name: storableText(name) })).at(0);
  }

  async setApproximateTime(id: string, approximateTime: GpsTime): Promise<void> {
    await this.prisma.file.updateMany({ where: { id }, data: { approximateTime } });
  }

  async setOutcomes(
    outcomes: { id: string; state: Original['state']; error?: string }[],
  ): Promise<void> {
    await this.sql.run(SET_OUTCOMES, [toJson(outcomes)]);
  }

  async remove(id: string): Promise<void> {
    await this.prisma.file.deleteMany({ where: { id } });
  }

  async belongsTo(networkId: string, id: string): Promise<boolean> {
    return isUuid(id) && (await this.select({ networkId, id })).length > 0;
  }

  /** Those with observations or orbits in a period, streams' bytes from it, and those in which nothing usable was found. */
  async inPeriod(
    networkId: string,
    { start, end }: TimeSpan,
  ): Promise<Pick<Original, 'id' | 'agedAt'>[]> {
    const observed = { some: { lastTime: { gte: start }, firstTime: { lt: end } } };
    const streamed = {
      stream: { not: Prisma.DbNull },
      approximateTime: { gt: start - HOUR_S, lt: end },
    };
    const orbitDays = { some: { day: { gt: start - DAY_S, lt: end } } };
    return this.prisma.file.findMany({
      where: {
        networkId,
        OR: [{ state: 'refused' }, { recordings: observed }, { orbitDays }, streamed],
      },
      select: { id: true, agedAt: true },
    });
  }

  /** Those that have not been deleted, by name. */
  identify(ids: string[]): Promise<Pick<Original, 'id' | 'name' | 'sha256'>[]> {
    return this.prisma.file.findMany({
      where: { id: { in: ids } },
      select: { id: true, name: true, sha256: true },
      orderBy: [{ name: 'asc' }, { id: 'asc' }],
    });
  }

  async counts(networkId: string): Promise<{ files: number; refusedFiles: number }> {
    const groups = await this.prisma.file.groupBy({
      by: ['state'],
      where: { networkId },
      _count: true,
    });
    const refusedFiles = groups.find(({ state }) => state === 'refused')?._count ?? 0;
    return { files: sum(groups, ({ _count }) => _count), refusedFiles };
  }

  private async select(where: Prisma.FileWhereInput): Promise<Original[]> {
    const rows = await this.prisma.file.findMany({
      where,
      omit: { networkId: true, error: true, receivedAt: true },
    });
    return rows.map((row) => ({
      ...row,
      stream: fromJson(row.stream),
      encoding: row.encoding as Original['encoding'],
    }));
  }
}
