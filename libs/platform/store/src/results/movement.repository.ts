import { group } from 'd3-array';
import type { TimeSpan } from '@groundshift/geodesy';
import type { Movement } from '@groundshift/solutions';
import { movementsIn } from '../alarms/mode-series.repository';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import type { StoredSolution } from './packed-solutions';

type Row = Pick<StoredSolution, 'start' | 'mode' | 'status' | 'movements'> & { seriesId: number };

/** The partial index `solutions_moved` answers it. */
const MOVED = query<Row>(
  `SELECT series_id AS "seriesId", start_time AS start, mode::text, status::text,
     details->'movements' AS movements
   FROM solutions WHERE series_id = ANY($1::int[]) AND current AND details ? 'movements'
     AND start_time >= $2 AND start_time < $3`,
  { seriesId: 'number', start: 'number', mode: 'string', status: 'string', movements: 'json' },
);

export class MovementRepository extends Repository {
  /** The steps and creep of the sessions that start in a period, by series and in order of time. */
  async of(seriesIds: number[], { start, end }: TimeSpan): Promise<Map<number, Movement[]>> {
    const rows = await this.sql.rows(MOVED, [seriesIds, start, end]);
    const bySeries = group(rows, ({ seriesId }) => seriesId);
    return new Map([...bySeries].map(([seriesId, own]) => [seriesId, movementsIn(own)]));
  }
}
