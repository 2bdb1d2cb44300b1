import { DAY_S, type GpsTime, HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import type { EpochBlock } from '@groundshift/observations';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { type Coverage, COVERAGE_COLUMNS, type NewBlock } from '../inputs/epoch-block.repository';

export interface LiveBlock extends Pick<EpochBlock, 'header' | 'bytes'> {
  id: string;
}

type StreamedBlock = Pick<NewBlock, 'recordingId' | 'use' | 'header' | 'bytes'>;

/** The live blocks `b` of the network `$1` that begin from `$2` and before `$3`. */
const LIVE_IN_SPAN = `
  r.network_id = $1::uuid AND r.file_id IS NULL AND r.last_time >= $2 AND r.first_time < $3
  AND b.recording_id = r.id AND b.use = 'live' AND b.first_time >= $2 AND b.first_time < $3`;

const GROUPS = query<{ recordingId: string; ids: string[] }>(
  `SELECT r.id::text AS "recordingId", array_agg(b.id::text) AS ids
       FROM recordings r, epoch_blocks b WHERE ${LIVE_IN_SPAN}
       GROUP BY r.id, floor(b.first_time / $4::float8)`,
  { recordingId: 'string', ids: 'strings' },
);

const READ = query<LiveBlock>(
  `SELECT id::text, header, bytes FROM epoch_blocks b
       WHERE b.id = ANY($1::bigint[]) AND use = 'live' ORDER BY first_time, b.id`,
  { id: 'string', header: 'json', bytes: 'bytes' },
);

const REMOVE_ALL =
  command(`DELETE FROM epoch_blocks WHERE id = ANY($1::bigint[]) AND cardinality($1::bigint[]) =
         (SELECT count(*) FROM epoch_blocks WHERE id = ANY($1::bigint[]) AND use = 'live')`);

const CLOSE = query<Coverage>(
  `WITH closed AS (
         UPDATE epoch_blocks b SET use = 'session' FROM recordings r WHERE ${LIVE_IN_SPAN}
         RETURNING b.station_id AS "stationId", b.first_time AS first, b.last_time AS last, b.grid)
       SELECT * FROM closed WHERE "stationId" IS NOT NULL`,
  COVERAGE_COLUMNS,
);

const HASTEN_SEALS = command(`UPDATE tasks t SET due_at = now()
       WHERE network_id = $1::uuid AND kind = 'seal' AND due_at > now() AND errors = 0
         AND NOT EXISTS (SELECT 1 FROM stations s WHERE s.network_id = $1::uuid AND NOT EXISTS (
           SELECT 1 FROM epoch_blocks b WHERE b.station_id = s.id
             AND b.first_time >= t.start_time + $2::float8
             AND b.first_time < t.start_time + 2 * $2::float8 OFFSET 0))`);

const HASTEN_UNSTREAMED = command(`UPDATE tasks SET due_at = now()
  WHERE network_id = $1::uuid AND kind IN ('seal', 'archive') AND due_at > now() AND errors = 0
    AND start_time < $2 AND NOT EXISTS (SELECT 1 FROM sources
      WHERE network_id = $1::uuid AND (settings->'enabled')::boolean AND settings ? 'station')`);

const TAKE_STREAMED = query<StreamedBlock>(
  `DELETE FROM epoch_blocks b USING recordings r
   WHERE b.station_id = $1 AND b.first_time > $3::float8 - ${DAY_S} AND b.first_time <= $4
     AND b.last_time >= $3 AND r.id = b.recording_id AND r.file_id IS NULL AND r.name = $2
   RETURNING b.recording_id::text AS "recordingId", b.use::text, b.header, b.bytes`,
  { recordingId: 'string', use: 'string', header: 'json', bytes: 'bytes' },
);

/** The pieces of streams, from their arrival until their session is closed. */
export class LiveBlockRepository extends Repository {
  /** The ids of the blocks in a span, for each recording and each part of `partS` seconds. */
  groups(
    networkId: string,
    span: TimeSpan,
    partS: number,
  ): Promise<{ recordingId: string; ids: string[] }[]> {
    return this.sql.rows(GROUPS, [networkId, span.start, span.end, partS]);
  }

  /** In the order of their time. */
  read(ids: string[]): Promise<LiveBlock[]> {
    return this.sql.rows(READ, [ids]);
  }

  /** Removes all of them, or none if another job has changed any. Use it under the network's lock. */
  async removeAll(ids: string[]): Promise<boolean> {
    const removed = await this.sql.run(REMOVE_ALL, [ids]);
    return removed > 0;
  }

  /** Lets solutions read the blocks of a span. Resolves to the spans that the stations gain. */
  close(networkId: string, span: TimeSpan): Promise<Coverage[]> {
    return this.sql.rows(CLOSE, [networkId, span.start, span.end]);
  }

  /** Ends the wait of each `seal` task for which every station has data of the part after it. */
  async hastenSeals(networkId: string, partS: number): Promise<void> {
    await this.sql.run(HASTEN_SEALS, [networkId, partS]);
  }

  /** Ends the wait for more of any data that is past, once a network has no enabled stream left. */
  async hastenIfUnstreamed(networkId: string, now: GpsTime): Promise<void> {
    await this.sql.run(HASTEN_UNSTREAMED, [networkId, now - HOUR_S]);
  }

  /** Deletes and returns the blocks of a station's stream of some name that reach into a span. */
  takeStreamed(stationId: number, name: string, span: TimeSpan): Promise<StreamedBlock[]> {
    return this.sql.rows(TAKE_STREAMED, [stationId, name, span.start, span.end]);
  }
}
