import { Injectable } from '@nestjs/common';
import type { QualityView } from '@groundshift/contracts';
import { DAY_S, formatGpsTime, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import { Store } from '@groundshift/store';

export type QualityRow = Omit<QualityView, 'day'> & { day: GpsTime };

export function qualityView(row: QualityRow): QualityView {
  return { ...row, day: formatGpsTime(row.day) };
}

const QUALITY = `
  SELECT s.name AS station, day_time AS day, epochs, interval_s, completeness, gaps, slips,
    multipath_m, signal_strength_dbhz
  FROM quality q JOIN stations s ON s.id = q.station_id`;

@Injectable()
export class DailyQualityRepository {
  constructor(private readonly store: Store) {}

  ofStation(stationId: number, { start, end }: TimeSpan, most: number): Promise<QualityRow[]> {
    return this.store.sql.rows(
      `${QUALITY} WHERE s.id = $1 AND day_time >= $2 AND day_time < $3 ORDER BY day_time LIMIT $4`,
      [stationId, start, end, most],
    );
  }

  /** Of the station-days that a file's observations reach into. */
  ofFile(fileId: string): Promise<QualityRow[]> {
    return this.store.sql.rows(
      `${QUALITY} WHERE (q.station_id, day_time) IN (
         SELECT b.station_id, floor(b.first_time / ${DAY_S}) * ${DAY_S}
         FROM recordings r JOIN epoch_blocks b ON b.recording_id = r.id
         WHERE r.file_id = $1::uuid AND b.use = 'session')
       ORDER BY s.rank, day_time`,
      [fileId],
    );
  }

  completeness(
    networkId: string,
    { start, end }: TimeSpan,
  ): Promise<{ stationId: number; day: GpsTime; completeness: number }[]> {
    return this.store.sql.rows(
      `SELECT s.id AS "stationId", day_time AS day, round(completeness * 1000) / 1000 AS completeness
       FROM quality q JOIN stations s ON s.id = q.station_id
       WHERE network_id = $1::uuid AND day_time >= $2 AND day_time < $3`,
      [networkId, start, end],
    );
  }

  async lastDay(networkId: string): Promise<GpsTime | undefined> {
    const [{ day }] = await this.store.sql.rows<{ day: GpsTime | null }>(
      `SELECT max((SELECT max(day_time) FROM quality WHERE station_id = s.id)) AS day
       FROM stations s WHERE network_id = $1::uuid`,
      [networkId],
    );
    return day ?? undefined;
  }
}
