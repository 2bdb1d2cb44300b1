import type { Arrival } from '@groundshift/alarms';
import { DAY_S, fromUtc, type GpsTime } from '@groundshift/geodesy';
import type { StationRole } from '@groundshift/stations';
import type { Sql } from '../sql';

export interface StationSupply {
  name: string;
  role: StationRole;
  newest?: Arrival;
  /** When it entered the table, or when the network's first file came if that was later. */
  expectedSince: GpsTime;
}

const NEWEST_DATA = `
  SELECT s.name, s.role::text, b.last_time AS "dataEnd", f.received_at AS "receivedAt",
    GREATEST(s.created_at, (SELECT min(received_at) FROM files WHERE network_id = $1::uuid)) AS "expectedAt"
  FROM stations s
  LEFT JOIN LATERAL (
    SELECT last_time, recording_id FROM epoch_blocks WHERE station_id = s.id
    ORDER BY first_time DESC LIMIT 1) b ON true
  LEFT JOIN recordings r ON r.id = b.recording_id
  LEFT JOIN files f ON f.id = r.file_id
  WHERE s.network_id = $1::uuid`;

/** What the rules on missing data and orbits, and on moved references, are judged on. */
export class SupplyRepository {
  constructor(private readonly sql: Sql) {}

  async networkIds(): Promise<string[]> {
    const rows = await this.sql.rows<{ id: string }>('SELECT id::text FROM networks');
    return rows.map(({ id }) => id);
  }

  /** A stream's data arrives as it is observed. */
  async stations(networkId: string): Promise<StationSupply[]> {
    type Row = {
      name: string;
      role: StationRole;
      dataEnd: GpsTime | null;
      receivedAt: Date | null;
      expectedAt: Date;
    };
    const rows = await this.sql.rows<Row>(NEWEST_DATA, [networkId]);
    return rows.map(({ name, role, dataEnd, receivedAt, expectedAt }) => ({
      role,
      name,
      expectedSince: fromUtc(expectedAt),
      newest:
        dataEnd === null
          ? undefined
          : { dataEnd, arrivedAt: receivedAt ? fromUtc(receivedAt) : dataEnd },
    }));
  }

  async daysWithoutOrbits(networkId: string): Promise<{ day: GpsTime; arrivedAt: GpsTime }[]> {
    const rows = await this.sql.rows<{ day: GpsTime; noticedAt: Date }>(
      `SELECT floor(start_time / ${DAY_S}) * ${DAY_S} AS day, min(created_at) AS "noticedAt"
       FROM warnings WHERE network_id = $1::uuid AND code = 'no-orbits' AND start_time IS NOT NULL
       GROUP BY day`,
      [networkId],
    );
    return rows.map(({ day, noticedAt }) => ({ day, arrivedAt: fromUtc(noticedAt) }));
  }

  /** The starts of the sessions whose check of the references named one as moved. */
  async sessionsNamingAsMoved(networkId: string, reference: string): Promise<Set<GpsTime>> {
    const rows = await this.sql.rows<{ start: GpsTime }>(
      `SELECT start_time AS start FROM warnings
       WHERE network_id = $1::uuid AND code = 'reference-moved' AND station = $2`,
      [networkId, reference],
    );
    return new Set(rows.map(({ start }) => start));
  }
}
