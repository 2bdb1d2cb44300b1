import { DAY_S, type Ecef } from '@groundshift/geodesy';
import type { Contender, Habit, Overlap } from '@groundshift/stations';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { toJson } from '../connection/values';
import { overlaps } from './epoch-block.repository';
import { type Recording, toRecording } from './recording.repository';

export interface StoredOverlap extends Overlap {
  first: Recording & Contender;
  second: Recording & Contender;
}

/** Two recordings, by their ids. */
export interface RecordingPair {
  firstId: string;
  secondId: string;
}

/** A receiver may be replaced, so only recordings this near in time show a station's habit. */
export const HABIT_REACH_S = 7 * DAY_S;

const PAIR_COLUMNS = { firstId: 'string', secondId: 'string' } as const;
/** A file's closing epoch, which the next file repeats, is no overlap. */
const SHARE_TIME = `b.use <> 'overhang' AND b.last_time > a.first_time
  AND ${overlaps('a.first_time', 'a.last_time')}`;

const AT_STATIONS = query<RecordingPair>(
  `SELECT DISTINCT w.id::text AS "firstId", b.recording_id::text AS "secondId"
   FROM jsonb_to_recordset($1::jsonb) AS w(id uuid, "stationId" int)
   JOIN epoch_blocks a ON a.recording_id = w.id AND a.use <> 'overhang'
   JOIN epoch_blocks b ON b.station_id = w."stationId" AND b.recording_id <> w.id AND ${SHARE_TIME}`,
  PAIR_COLUMNS,
);

const squaredGap = (axis: number): string =>
  `((b.header->'approximatePosition'->>${axis})::float8 - (w.marker->>${axis})::float8) ^ 2`;

const ON_MARKERS = query<RecordingPair>(
  `SELECT DISTINCT b.recording_id::text AS "firstId", w.id::text AS "secondId"
   FROM jsonb_to_recordset($2::jsonb) AS w(id uuid, marker jsonb)
   JOIN epoch_blocks a ON a.recording_id = w.id AND a.use <> 'overhang'
   JOIN stations s ON s.network_id = $1::uuid AND s.x_m IS NULL
   CROSS JOIN LATERAL (
     SELECT b.recording_id, b.header FROM epoch_blocks b
     WHERE b.station_id = s.id AND ${SHARE_TIME} OFFSET 0) b
   WHERE ${[0, 1, 2].map(squaredGap).join(' + ')} <= 1`,
  PAIR_COLUMNS,
);

const BEST_BLOCKS = query<{ first: Buffer | null; second: Buffer | null }>(
  `SELECT CASE WHEN a.sha256 <> b.sha256 THEN a.bytes END AS first,
     CASE WHEN a.sha256 <> b.sha256 THEN b.bytes END AS second
   FROM epoch_blocks a JOIN epoch_blocks b ON b.recording_id = $2::uuid AND ${SHARE_TIME}
   WHERE a.recording_id = $1::uuid
   ORDER BY LEAST(a.last_time, b.last_time) - GREATEST(a.first_time, b.first_time) DESC,
     a.first_time, b.first_time LIMIT 1`,
  { first: 'bytes', second: 'bytes' },
);

const HABIT = query<{ receiverSerial: string | null; position: Ecef | null }>(
  `SELECT receiver_serial AS "receiverSerial", position FROM recordings r
   WHERE station_id = $1 AND first_time BETWEEN $2::float8 - ${HABIT_REACH_S} AND $2::float8 + ${HABIT_REACH_S}
     AND NOT EXISTS (SELECT 1 FROM recording_overlaps WHERE first_id = r.id)
     AND NOT EXISTS (SELECT 1 FROM recording_overlaps WHERE second_id = r.id)
   ORDER BY abs(first_time - $2::float8), name LIMIT 1`,
  { receiverSerial: 'string', position: 'json' },
);

/** Finds recordings that cover the same time, and keeps what their comparison has shown. */
export class OverlapRepository extends Repository {
  async ofNetwork(networkId: string): Promise<StoredOverlap[]> {
    const withFile = { include: { file: { select: { receivedAt: true, readAt: true } } } };
    const rows = await this.prisma.recordingOverlap.findMany({
      where: { networkId },
      include: { first: withFile, second: withFile },
    });
    const contender = (row: (typeof rows)[number]['first']): Recording & Contender => ({
      ...toRecording(row),
      // What release 1.0.0 read has no time of reading, and came before everything that has one.
      receivedAt: row.file?.readAt ? row.file.receivedAt.getTime() : 0,
      readAt: row.file?.readAt?.getTime() ?? 0,
    });
    return rows
      .map(({ kind, first, second }) => ({
        kind,
        first: contender(first),
        second: contender(second),
      }))
      .sort(
        (a, b) =>
          a.first.name.localeCompare(b.first.name) || a.second.name.localeCompare(b.second.name),
      );
  }

  async add(networkId: string, found: (RecordingPair & Pick<Overlap, 'kind'>)[]): Promise<void> {
    const data = found.map((overlap) => ({ networkId, ...overlap }));
    await this.prisma.recordingOverlap.createMany({ data, skipDuplicates: true });
  }

  /** Each of some recordings, with those of a given station that overlap it. */
  async atStations(wanted: { id: string; stationId: number }[]): Promise<RecordingPair[]> {
    return wanted.length === 0 ? [] : this.sql.rows(AT_STATIONS, [toJson(wanted)]);
  }

  /** The recordings of stations without coordinates that overlap one of some, within 1 m of its marker. */
  async onMarkers(
    networkId: string,
    wanted: { id: string; marker: Ecef }[],
  ): Promise<RecordingPair[]> {
    return wanted.length === 0 ? [] : this.sql.rows(ON_MARKERS, [networkId, toJson(wanted)]);
  }

  /** The two epoch blocks that overlap the longest. `equal` if they are the same bytes. */
  async blocksOf({
    firstId,
    secondId,
  }: RecordingPair): Promise<[Buffer, Buffer] | 'equal' | undefined> {
    const row = (await this.sql.rows(BEST_BLOCKS, [firstId, secondId])).at(0);
    return row && (row.first && row.second ? [row.first, row.second] : 'equal');
  }

  /** Of the station's undisputed recording that is nearest to a time. */
  async habitOf(stationId: number, time: number): Promise<Habit> {
    const row = (await this.sql.rows(HABIT, [stationId, time])).at(0);
    return {
      receiverSerial: row?.receiverSerial ?? undefined,
      position: row?.position ?? undefined,
    };
  }
}
