import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { insertRows } from '../connection/sql';
import { insertion, query } from '../connection/statement';
import { toJson } from '../connection/values';

/** The name and the station that a source had when its bytes came. */
export interface StreamIdentity {
  name: string;
  station: string | null;
}

export interface StreamChunk {
  stream: StreamIdentity;
  /** Of the first epoch among its bytes; without one, of their arrival. */
  time: GpsTime;
  bytes: Buffer;
}

const ADD = insertion('stream_chunks', [
  'network_id',
  'source_id',
  'stream',
  'chunk_time',
  'bytes',
]);

const OLDEST = query<StreamChunk & { id: string }>(
  `SELECT id::text, stream, chunk_time AS time, bytes FROM (
     SELECT *, sum(length(bytes)) OVER (ORDER BY id) - length(bytes) AS before FROM stream_chunks
     WHERE network_id = $1::uuid AND source_id = $2::uuid AND chunk_time >= $3 AND chunk_time < $4) c
   WHERE before < $5 ORDER BY c.id`,
  { id: 'string', stream: 'json', time: 'number', bytes: 'bytes' },
);

/** The bytes of streams, from their arrival until they are joined into files. */
export class StreamChunkRepository extends Repository {
  add(networkId: string, chunks: (StreamChunk & { sourceId: string })[]): Promise<void> {
    const rows = chunks.map((one) => [
      networkId,
      one.sourceId,
      toJson(one.stream),
      one.time,
      one.bytes,
    ]);
    return insertRows(this.sql, ADD, rows);
  }

  /** A source's chunks within a span, in the order of their arrival, until they pass `mostBytes`. */
  oldest(
    networkId: string,
    sourceId: string,
    span: TimeSpan,
    mostBytes: number,
  ): Promise<(StreamChunk & { id: string })[]> {
    return this.sql.rows(OLDEST, [networkId, sourceId, span.start, span.end, mostBytes]);
  }

  async remove(ids: string[]): Promise<void> {
    await this.prisma.streamChunk.deleteMany({ where: { id: { in: ids.map(BigInt) } } });
  }
}
