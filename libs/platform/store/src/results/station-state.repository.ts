import { DAY_S, type TimeSpan } from '@groundshift/geodesy';
import { MODES_BEST_FIRST, type SolutionStatus } from '@groundshift/solutions';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { ALL_MODES, type StoredSolution, unpackSolutions } from './packed-solutions';
import type { StoredSeries } from './series.repository';

/** Orders the solutions `s` of one session so that the one which speaks for it comes first. */
const LEADING_FIRST = `s.status = 'rejected', s.status = 'float', array_position('{${MODES_BEST_FIRST.join()}}', s.mode)`;

/** The network `$1`'s series of single stations; only the series `$2` unless that is null. */
const STATION_SERIES = `r.network_id = $1::uuid AND r.second_station_id IS NULL
  AND ($2::int IS NULL OR r.id = $2)`;

const LATEST = query<Pick<StoredSeries, 'id' | 'origin'> & { packed: Buffer }>(
  `
  SELECT r.id, r.origin, latest.packed FROM series r CROSS JOIN LATERAL (
    SELECT packed FROM (
      SELECT newest.* FROM unnest(enum_range(NULL::solution_mode)) AS m(wanted) CROSS JOIN LATERAL (
        SELECT start_time, mode, status, COALESCE(packed, pack_solution(whole)) AS packed
        FROM solutions whole WHERE series_id = r.id AND mode = wanted AND current
        ORDER BY start_time DESC LIMIT 1) newest) s
    ORDER BY start_time DESC, ${LEADING_FIRST} LIMIT 1) latest
  WHERE ${STATION_SERIES}`,
  { id: 'number', origin: 'json', packed: 'bytes' },
);

const DAILY_STATUS = query<DailyStatus>(
  `
  SELECT r.id AS "seriesId", daily.* FROM series r CROSS JOIN LATERAL (
    SELECT floor((start_time - $3) / ${DAY_S})::int AS day, status::text, count(*)::int AS sessions
    FROM (
      SELECT DISTINCT ON (start_time) start_time, status FROM solutions s
      WHERE series_id = r.id AND mode = ANY(${ALL_MODES}) AND current
        AND start_time >= $3 AND start_time < $4
      ORDER BY start_time, ${LEADING_FIRST}) per_session
    GROUP BY 1, 2) daily
  WHERE ${STATION_SERIES}`,
  { seriesId: 'number', day: 'number', status: 'string', sessions: 'number' },
);

export interface DailyStatus {
  seriesId: number;
  /** Counted from the period's start. */
  day: number;
  status: SolutionStatus;
  sessions: number;
}

/** The state of all of a network's stations at once, each by the id of its series. */
export class StationStateRepository extends Repository {
  async latest(networkId: string, seriesId?: number): Promise<Map<number, StoredSolution>> {
    const values = [networkId, seriesId ?? null];
    const rows = await this.sql.rows(LATEST, values);
    return new Map(rows.map(({ id, origin, packed }) => [id, unpackSolutions(packed, origin)[0]]));
  }

  dailyStatus(networkId: string, { start, end }: TimeSpan): Promise<DailyStatus[]> {
    return this.sql.rows(DAILY_STATUS, [networkId, null, start, end]);
  }
}
