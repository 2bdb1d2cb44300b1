import { type Ecef, fromUtc, type GpsTime } from '@groundshift/geodesy';
import type { LiveTrail } from '@groundshift/live';
import type { SamplingGrid } from '@groundshift/observations';
import type { Movement } from '@groundshift/solutions';
import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';

/** A station that has streamed. */
export interface LiveStation {
  stationId: number;
  /** Its newest epoch. */
  newest: GpsTime;
  /** When that came, by the clock. */
  arrivedAt: GpsTime;
  grid?: SamplingGrid;
  trail?: LiveTrail;
  /** When its trail last gained a position, by the clock. */
  solvedAt?: GpsTime;
  /** For a reference without coordinates, until a session has estimated them. */
  marker?: Ecef;
  movements: Movement[];
}

/** What is left out stays as it is. */
export type LiveResult = Pick<LiveStation, 'stationId'> &
  Partial<Pick<LiveStation, 'trail' | 'marker' | 'movements'>> & { gainedPosition?: boolean };

const ARRIVE = command(`
  INSERT INTO live_stations AS old (station_id, newest_time, arrived_at, grid)
  SELECT DISTINCT ON ("stationId") "stationId", newest, statement_timestamp(), grid
  FROM jsonb_to_recordset($1::jsonb) AS a("stationId" int, newest float8, grid jsonb)
  ORDER BY "stationId", newest DESC
  ON CONFLICT (station_id) DO UPDATE SET newest_time = excluded.newest_time,
    arrived_at = excluded.arrived_at, grid = COALESCE(excluded.grid, old.grid)
  WHERE excluded.newest_time > old.newest_time`);

const SAVE_RESULTS = command(`
  UPDATE live_stations s SET trail = COALESCE(r.trail, s.trail), marker = COALESCE(r.marker, s.marker),
    movements = COALESCE(r.movements, s.movements),
    solved_at = CASE WHEN r."gainedPosition" THEN statement_timestamp() ELSE s.solved_at END
  FROM jsonb_to_recordset($1::jsonb)
    AS r("stationId" int, trail jsonb, marker jsonb, movements jsonb, "gainedPosition" boolean)
  WHERE s.station_id = r."stationId"`);

/** Write under the network's lock. */
export class LiveStationRepository extends Repository {
  /** By the stations' ids. */
  async ofNetwork(networkId: string): Promise<Map<number, LiveStation>> {
    const rows = await this.prisma.liveStation.findMany({ where: { station: { networkId } } });
    const stations = rows.map(({ stationId, newest, ...row }): LiveStation => ({
      stationId,
      newest,
      arrivedAt: fromUtc(row.arrivedAt),
      grid: fromJson(row.grid) ?? undefined,
      trail: fromJson(row.trail) ?? undefined,
      solvedAt: row.solvedAt ? fromUtc(row.solvedAt) : undefined,
      marker: fromJson(row.marker) ?? undefined,
      movements: fromJson(row.movements),
    }));
    return new Map(stations.map((station) => [station.stationId, station]));
  }

  /** Of the networks in which any station has streamed. */
  async networkIds(): Promise<string[]> {
    const rows = await this.prisma.network.findMany({
      where: { stations: { some: { live: { isNot: null } } } },
      select: { id: true },
    });
    return rows.map(({ id }) => id);
  }

  /** An epoch that is no newer than a station's newest is no sign of life. */
  async arrive(arrivals: Pick<LiveStation, 'stationId' | 'newest' | 'grid'>[]): Promise<void> {
    await this.sql.run(ARRIVE, [toJson(arrivals)]);
  }

  async saveResults(results: LiveResult[]): Promise<void> {
    if (results.length > 0) await this.sql.run(SAVE_RESULTS, [toJson(results)]);
  }
}
