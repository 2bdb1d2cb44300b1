import type { Arrival } from '@groundshift/alarms';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import type { StationRole } from '@groundshift/stations';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';

export interface StationSupply {
  name: string;
  role: StationRole;
  newest?: Arrival;
  /** When it entered the table, or when the network's first file came if that was later. */
  expectedSince: GpsTime;
}

interface NewestData {
  name: string;
  role: StationRole;
  dataEnd: GpsTime | null;
  receivedAt: Date | null;
  expectedAt: Date;
}

const NEWEST_DATA = query<NewestData>(
  `
  SELECT s.name, s.role::text, b.last_time AS "dataEnd", COALESCE(f.received_at, l.arrived_at) AS "receivedAt",
    GREATEST(s.created_at, (SELECT min(received_at) FROM files WHERE network_id = $1::uuid)) AS "expectedAt"
  FROM stations s
  LEFT JOIN LATERAL (
    SELECT last_time, recording_id FROM epoch_blocks WHERE station_id = s.id
    ORDER BY first_time DESC LIMIT 1) b ON true
  LEFT JOIN recordings r ON r.id = b.recording_id
  LEFT JOIN files f ON f.id = r.file_id
  LEFT JOIN live_stations l ON l.station_id = s.id
  WHERE s.network_id = $1::uuid AND s.retired_at IS NULL`,
  { name: 'string', role: 'string', dataEnd: 'number', receivedAt: 'date', expectedAt: 'date' },
);

/** What the rules on missing data are judged on. */
export class SupplyRepository extends Repository {
  /** What a stream gave before arrivals were noted is taken to have come as it was observed. */
  async stations(networkId: string): Promise<StationSupply[]> {
    const rows = await this.sql.rows(NEWEST_DATA, [networkId]);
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
}
