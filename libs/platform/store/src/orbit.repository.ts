import { DAY_S, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { sha256Of } from './digest';
import { insertRows, type Sql } from './sql';

export class OrbitRepository {
  constructor(private readonly sql: Sql) {}

  add(
    networkId: string,
    days: { fileId?: string; day: GpsTime; bytes: Uint8Array }[],
  ): Promise<void> {
    return insertRows(
      this.sql,
      'orbit_days (network_id, file_id, day_time, sha256, bytes)',
      days.map(({ fileId, day, bytes }) => [
        networkId,
        fileId ?? null,
        day,
        sha256Of(bytes),
        bytes,
      ]),
    );
  }

  /** What serves the days of a span, without repeats, in an order that arrival has no part in. */
  async inSpan(
    networkId: string,
    span: TimeSpan,
  ): Promise<{ encoded: Buffer[]; fileIds: string[] }> {
    const rows = await this.sql.rows<{ fileId: string | null; bytes: Buffer | null }>(
      `SELECT file_id AS "fileId",
         CASE WHEN row_number() OVER (PARTITION BY sha256) = 1 THEN bytes END AS bytes
       FROM orbit_days WHERE network_id = $1::uuid AND day_time >= $2 AND day_time < $3 ORDER BY sha256`,
      [networkId, spanAround(span.start, DAY_S).start, span.end],
    );
    return {
      encoded: rows.flatMap(({ bytes }) => (bytes ? [bytes] : [])),
      fileIds: rows.flatMap(({ fileId }) => fileId ?? []),
    };
  }

  /** The days that any orbits serve, or those of one file. */
  async days(networkId: string, fileId?: string): Promise<GpsTime[]> {
    const rows = await this.sql.rows<{ day: GpsTime }>(
      `SELECT DISTINCT day_time AS day FROM orbit_days
       WHERE network_id = $1::uuid AND ($2::uuid IS NULL OR file_id = $2::uuid)`,
      [networkId, fileId ?? null],
    );
    return rows.map(({ day }) => day);
  }
}
