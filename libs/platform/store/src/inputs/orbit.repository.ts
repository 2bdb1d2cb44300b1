import { DAY_S, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { insertRows } from '../connection/sql';
import { insertion, query } from '../connection/statement';
import { sha256Of } from '../digest';

const ADD = insertion('orbit_days', ['network_id', 'file_id', 'day_time', 'sha256', 'bytes']);

const IN_SPAN = query<{ fileId: string | null; bytes: Buffer | null }>(
  `SELECT file_id AS "fileId",
         CASE WHEN row_number() OVER (PARTITION BY sha256) = 1 THEN bytes END AS bytes
       FROM orbit_days WHERE network_id = $1::uuid AND day_time >= $2 AND day_time < $3 ORDER BY sha256`,
  { fileId: 'string', bytes: 'bytes' },
);

const TAKE_STREAMED = query<{ day: GpsTime; bytes: Buffer }>(
  `DELETE FROM orbit_days WHERE network_id = $1::uuid AND file_id IS NULL AND day_time IN (
     SELECT day_time FROM orbit_days WHERE network_id = $1::uuid AND file_id IS NULL AND day_time >= $2
     GROUP BY day_time HAVING count(*) > $3)
   RETURNING day_time AS day, bytes`,
  { day: 'number', bytes: 'bytes' },
);

export class OrbitRepository extends Repository {
  add(
    networkId: string,
    days: { fileId?: string; day: GpsTime; bytes: Uint8Array }[],
  ): Promise<void> {
    return insertRows(
      this.sql,
      ADD,
      days.map(({ fileId, day, bytes }) => [
        networkId,
        fileId ?? null,
        day,
        sha256Of(bytes),
        bytes,
      ]),
    );
  }

  /** The orbits of a span's days, without repeats, in an order that does not depend on when they arrived. */
  async inSpan(
    networkId: string,
    span: TimeSpan,
  ): Promise<{ encoded: Buffer[]; fileIds: string[] }> {
    const rows = await this.sql.rows(IN_SPAN, [
      networkId,
      spanAround(span.start, DAY_S).start,
      span.end,
    ]);
    return {
      encoded: rows.flatMap(({ bytes }) => (bytes ? [bytes] : [])),
      fileIds: rows.flatMap(({ fileId }) => fileId ?? []),
    };
  }

  /** Deletes and returns what streams gave for those days from `from` that have more than `most` rows. */
  takeStreamed(
    networkId: string,
    from: GpsTime,
    most: number,
  ): Promise<{ day: GpsTime; bytes: Buffer }[]> {
    return this.sql.rows(TAKE_STREAMED, [networkId, from, most]);
  }

  /** The days that any orbits serve, or those of one file. */
  async days(networkId: string, fileId?: string): Promise<GpsTime[]> {
    const groups = await this.prisma.orbitDay.groupBy({
      by: ['day'],
      where: { networkId, fileId },
    });
    return groups.map(({ day }) => day);
  }
}
