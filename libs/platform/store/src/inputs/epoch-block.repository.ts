import { DAY_S, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { EpochBlock, SamplingGrid } from '@groundshift/observations';
import { Repository } from '../connection/repository';
import { insertRows } from '../connection/sql';
import { type Columns, insertion, query } from '../connection/statement';
import { toJson } from '../connection/values';
import { sha256Of } from '../digest';
import type { BlockUse } from '../generated/enums';

export interface NewBlock extends EpochBlock {
  recordingId: string;
  stationId?: number;
  use: BlockUse;
}

export interface StoredBlock extends Pick<EpochBlock, 'header' | 'first' | 'last'> {
  fileId: string | null;
  use: BlockUse;
  /** Null where an earlier block of the list has the same bytes. */
  bytes: Buffer | null;
}

/** Observations of a station that came or went. */
export interface Coverage {
  stationId: number;
  first: GpsTime;
  last: GpsTime;
  grid?: SamplingGrid | null;
}

export const COVERAGE_COLUMNS: Columns<Coverage> = {
  stationId: 'number',
  first: 'number',
  last: 'number',
  grid: 'json',
};

/** No block crosses midnight, which bounds the index range. */
export function overlaps(start: string, end: string): string {
  return `b.first_time >= floor(${start} / ${DAY_S}) * ${DAY_S} AND b.first_time < ${end}
    AND b.last_time >= ${start}`;
}

const ADD = insertion('epoch_blocks', [
  'recording_id',
  'station_id',
  'use',
  'first_time',
  'last_time',
  'epochs',
  'grid',
  'header',
  'sha256',
  'bytes',
]);

const IN_SPAN = query<StoredBlock>(
  `SELECT r.file_id AS "fileId", b.use::text, b.header, b.first_time AS first, b.last_time AS last,
         CASE WHEN row_number() OVER (PARTITION BY b.sha256) = 1 THEN b.bytes END AS bytes
       FROM epoch_blocks b JOIN recordings r ON r.id = b.recording_id
       WHERE b.station_id = $1 AND b.use <> 'live' AND ${overlaps('$2::float8', '$3::float8')}
       ORDER BY b.first_time, b.sha256`,
  {
    fileId: 'string',
    use: 'string',
    header: 'json',
    first: 'number',
    last: 'number',
    bytes: 'bytes',
  },
);

const DIGEST_IN = query<{ digest: string }>(
  `SELECT COALESCE(string_agg(b.id::text, ' ' ORDER BY b.id), '') AS digest FROM epoch_blocks b
       WHERE b.station_id = ANY($1::int[]) AND b.use <> 'live' AND ${overlaps('$2::float8', '$3::float8')}`,
  { digest: 'string' },
);

const STATIONS_IN = query<{ stationId: number; grid: SamplingGrid | null }>(
  `SELECT s.id AS "stationId", b.grid FROM stations s CROSS JOIN LATERAL (
         SELECT DISTINCT b.grid FROM epoch_blocks b
         WHERE b.station_id = s.id AND b.use = 'session' AND ${overlaps('$2::float8', '$3::float8')}) b
       WHERE s.network_id = $1::uuid ORDER BY b.grid, s.id`,
  { stationId: 'number', grid: 'json' },
);

const SESSIONS_AMONG = query<{ start: GpsTime }>(
  `SELECT c.start FROM (SELECT jsonb_array_elements($2::jsonb)::float8 AS start) c
       CROSS JOIN LATERAL (
         SELECT 1 FROM stations s CROSS JOIN LATERAL (
           SELECT 1 FROM epoch_blocks b
           WHERE b.station_id = s.id AND b.use = 'session' AND ${overlaps('c.start', 'c.start + $3::float8')}
           LIMIT 1) b
         WHERE s.network_id = $1::uuid LIMIT 1) found`,
  { start: 'number' },
);

const SESSIONS_OF = query<{ start: GpsTime }>(
  `SELECT DISTINCT n * $2::float8 AS start FROM epoch_blocks b,
         generate_series(floor(b.first_time / $2::float8)::int, floor(b.last_time / $2::float8)::int) n
       WHERE b.station_id = ANY(ARRAY(SELECT jsonb_array_elements($1::jsonb)::int)) AND b.use = 'session'
         AND ${overlaps('$3::float8', '$4::float8 + $2::float8')}
         AND n * $2::float8 >= $3::float8 AND n * $2::float8 < $4::float8
       ORDER BY start`,
  { start: 'number' },
);

const COVERAGE = query<Coverage>(
  `SELECT station_id AS "stationId", first_time AS first, last_time AS last, grid FROM epoch_blocks
       WHERE recording_id = ANY($1::uuid[]) AND station_id IS NOT NULL AND use <> 'live'`,
  COVERAGE_COLUMNS,
);

const ANTENNA_TYPES = query<{ stationId: number; antennaType: string }>(
  `SELECT DISTINCT s.id AS "stationId", b.header->>'antennaType' AS "antennaType"
       FROM stations s JOIN epoch_blocks b ON b.station_id = s.id
       WHERE s.network_id = $1::uuid AND b.header->>'antennaType' IS NOT NULL`,
  { stationId: 'number', antennaType: 'string' },
);

const WITHOUT_DATA = query<{ name: string }>(
  `SELECT name FROM stations s WHERE network_id = $1::uuid AND retired_at IS NULL
         AND NOT EXISTS (SELECT 1 FROM recordings WHERE station_id = s.id)
         AND NOT EXISTS (SELECT 1 FROM epoch_blocks WHERE station_id = s.id) ORDER BY rank`,
  { name: 'string' },
);

export class EpochBlockRepository extends Repository {
  add(blocks: NewBlock[]): Promise<void> {
    return insertRows(
      this.sql,
      ADD,
      blocks.map((block) => [
        block.recordingId,
        block.stationId ?? null,
        block.use,
        block.first,
        block.last,
        block.epochs,
        block.grid ? toJson(block.grid) : null,
        toJson(block.header),
        sha256Of(block.bytes),
        block.bytes,
      ]),
    );
  }

  /** A station's blocks that reach into a span, in an order that does not depend on when they arrived. */
  inSpan(stationId: number, span: TimeSpan): Promise<StoredBlock[]> {
    return this.sql.rowsWithBytes(IN_SPAN, [stationId, span.start, span.end]);
  }

  /** A text that changes whenever the blocks of some stations in a span do. */
  async digestIn(stationIds: number[], { start, end }: TimeSpan): Promise<string> {
    const [{ digest }] = await this.sql.rows(DIGEST_IN, [stationIds, start, end]);
    return digest;
  }

  /** The stations with data of their own in a span, once for each grid that they have there. */
  stationsIn(
    networkId: string,
    span: TimeSpan,
  ): Promise<{ stationId: number; grid: SamplingGrid | null }[]> {
    return this.sql.rows(STATIONS_IN, [networkId, span.start, span.end]);
  }

  /** The last epoch of a station's data. */
  async lastEpoch(stationId: number): Promise<GpsTime | undefined> {
    const block = await this.prisma.epochBlock.findFirst({
      where: { stationId },
      orderBy: { firstTime: 'desc' },
      select: { lastTime: true },
    });
    return block?.lastTime;
  }

  /** Keeps those of the session starts at which any station has data. */
  async sessionsAmong(networkId: string, starts: GpsTime[], lengthS: number): Promise<GpsTime[]> {
    const rows = await this.sql.rows(SESSIONS_AMONG, [networkId, toJson(starts), lengthS]);
    return rows.map(({ start }) => start);
  }

  /** The starts within a period of the spans of `lengthS` in which any of the stations has data. */
  async sessionsOf(stationIds: number[], lengthS: number, period: TimeSpan): Promise<GpsTime[]> {
    const rows = await this.sql.rows(SESSIONS_OF, [
      toJson(stationIds),
      lengthS,
      period.start,
      period.end,
    ]);
    return rows.map(({ start }) => start);
  }

  /** The spans that some recordings cover at their stations. */
  coverageOf(recordingIds: string[]): Promise<Coverage[]> {
    return this.sql.rows(COVERAGE, [recordingIds]);
  }

  /** The antenna types that each station's headers name. */
  antennaTypes(networkId: string): Promise<{ stationId: number; antennaType: string }[]> {
    return this.sql.rows(ANTENNA_TYPES, [networkId]);
  }

  async stationsWithoutData(networkId: string): Promise<string[]> {
    const rows = await this.sql.rows(WITHOUT_DATA, [networkId]);
    return rows.map(({ name }) => name);
  }
}
