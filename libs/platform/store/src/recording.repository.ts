import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import type { RecordingIdentity } from '@groundshift/stations';
import { type Sql, toJson } from './sql';

export interface Recording extends RecordingIdentity {
  id: string;
  /** Absent for a stream. */
  fileId?: string;
  kind: string;
  format: string;
  dualFrequency: boolean;
  /** Its first and last epoch. Absent unless it has observations. */
  first?: GpsTime;
  last?: GpsTime;
  stationId?: number;
}

export class RecordingRepository {
  constructor(private readonly sql: Sql) {}

  /** One that exists already, as a stream's does after its first piece, is extended. */
  async save(networkId: string, recordings: Recording[]): Promise<void> {
    await this.sql.run(
      `INSERT INTO recordings AS old (id, network_id, file_id, name, kind, format, marker_name,
         position, dual_frequency, first_time, last_time, station_id)
       SELECT id, $1::uuid, "fileId", name, kind, format, "markerName", position, "dualFrequency",
         first, last, "stationId"
       FROM jsonb_to_recordset($2::jsonb) AS r(id uuid, "fileId" uuid, name text, kind text,
         format text, "markerName" text, position jsonb, "dualFrequency" boolean, first float8,
         last float8, "stationId" int)
       ON CONFLICT (id) DO UPDATE SET first_time = LEAST(old.first_time, excluded.first_time),
         last_time = GREATEST(old.last_time, excluded.last_time),
         position = COALESCE(excluded.position, old.position),
         dual_frequency = old.dual_frequency OR excluded.dual_frequency`,
      [networkId, toJson(recordings)],
    );
  }

  /** A page of those that have observations, by id. */
  observed(
    networkId: string,
    { after = '', most }: { after?: string; most: number },
  ): Promise<Recording[]> {
    return this.select(
      `network_id = $1::uuid AND first_time IS NOT NULL
       AND ($2 = '' OR id > NULLIF($2, '')::uuid) ORDER BY id LIMIT $3`,
      [networkId, after, most],
    );
  }

  find(ids: string[]): Promise<Recording[]> {
    return this.select('id = ANY($1::uuid[])', [ids]);
  }

  /** The days on which any station has data, ascending. A file's closing epoch makes none. */
  async observedDays(networkId: string): Promise<GpsTime[]> {
    const rows = await this.sql.rows<{ day: GpsTime }>(
      `SELECT DISTINCT n * $2::float8 AS day FROM recordings,
         generate_series(floor(first_time / $2::float8)::int,
           floor(GREATEST(first_time, last_time - 1) / $2::float8)::int) n
       WHERE network_id = $1::uuid AND station_id IS NOT NULL ORDER BY day`,
      [networkId, DAY_S],
    );
    return rows.map(({ day }) => day);
  }

  ofFile(fileId: string): Promise<Recording[]> {
    return this.select('file_id = $1::uuid', [fileId]);
  }

  /** Moves recordings and their blocks to other stations, or to none. */
  async assign(changes: { id: string; stationId?: number }[]): Promise<void> {
    await this.sql.run(
      `WITH change AS (SELECT * FROM jsonb_to_recordset($1::jsonb) AS c(id uuid, "stationId" int)),
       moved AS (UPDATE recordings r SET station_id = c."stationId" FROM change c WHERE r.id = c.id)
       UPDATE epoch_blocks b SET station_id = c."stationId" FROM change c WHERE b.recording_id = c.id`,
      [toJson(changes)],
    );
  }

  /** Deletes all that was read from a file, and its warnings. The original stays. */
  async forgetFile(fileId: string): Promise<void> {
    for (const table of ['recordings', 'orbit_days', 'calibrations', 'warnings']) {
      await this.sql.run(`DELETE FROM ${table} WHERE file_id = $1::uuid`, [fileId]);
    }
  }

  private async select(condition: string, values: unknown[]): Promise<Recording[]> {
    const rows = await this.sql.rows<{ recording: Recording }>(
      `SELECT jsonb_strip_nulls(jsonb_build_object('id', id, 'fileId', file_id, 'name', name,
         'kind', kind, 'format', format, 'markerName', marker_name, 'position', position,
         'dualFrequency', dual_frequency, 'first', first_time, 'last', last_time,
         'stationId', station_id)) AS recording
       FROM recordings WHERE ${condition}`,
      values,
    );
    return rows.map(({ recording }) => recording);
  }
}
