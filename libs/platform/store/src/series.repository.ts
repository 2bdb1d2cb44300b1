import type { TimeSpan } from '@groundshift/geodesy';
import type { Interpolation, Mode } from '@groundshift/solutions';
import type { SeriesOrigin, WrmsMm } from '@groundshift/time-series';
import { type StoredSolution, unpackSolutions } from './packed-solutions';
import { prepared, type Sql, toJson } from './sql';

/** From the GPS epoch until beyond the year 2200. */
export const ALL_TIME: TimeSpan = { start: 0, end: 7e9 };

export interface StoredSeries {
  id: number;
  origin: SeriesOrigin | null;
  interpolation: Interpolation | null;
  wrmsMm: Partial<Record<Mode, WrmsMm>> | null;
  version: number;
  analysedVersion: number;
}

export interface SolutionFilter {
  /** Default: all. */
  mode?: Mode;
  /** Compared with each session's start. Default: all time. */
  period?: TimeSpan;
  limit?: number;
}

type PackedSeries = StoredSeries & { packed: Buffer };

const SERIES_COLUMNS = `id, origin, interpolation - 'start' AS interpolation, wrms_mm AS "wrmsMm", version,
  analysed_version AS "analysedVersion"`;

/** With one mode the index gives the order, so a page of a long series reads no more than itself. */
function withCurrentSolutions(modeCondition: string): string {
  return `
    SELECT ${SERIES_COLUMNS}, (
      SELECT COALESCE(string_agg(packed, ''), '') FROM (
        SELECT COALESCE(packed, (
          SELECT pack_solution(whole) FROM solutions whole
          WHERE (series_id, mode, start_time) = ($1, s.mode, s.start_time) AND current)) AS packed
        FROM solutions s
        WHERE series_id = $1 AND ${modeCondition} AND start_time >= $3 AND start_time < $4 AND current
        ORDER BY start_time, mode LIMIT $5) ordered) AS packed
    FROM series WHERE id = $1`;
}

const IN_ONE_MODE = prepared('series', withCurrentSolutions('mode = $2::solution_mode'));
const IN_ALL_MODES = withCurrentSolutions('mode = ANY($2::solution_mode[])');

export class SeriesRepository {
  constructor(private readonly sql: Sql) {}

  async ofNetwork(networkId: string): Promise<Map<number, StoredSeries>> {
    const rows = await this.select('network_id = $1::uuid', [networkId]);
    return new Map(rows.map((series) => [series.id, series]));
  }

  async find(id: number): Promise<StoredSeries | undefined> {
    return (await this.select('id = $1', [id])).at(0);
  }

  /** A series and its current solutions as of one moment. Ascending by session, then by mode. */
  async withSolutions(
    id: number,
    filter: SolutionFilter,
  ): Promise<{ series: StoredSeries; solutions: StoredSolution[] } | undefined> {
    const row = await this.packed(id, filter);
    if (!row) return undefined;
    const { packed, ...series } = row;
    return { series, solutions: unpackSolutions(packed, series.origin) };
  }

  /** Ascending by session, then `direct`, `corrected`, `dual`. Offsets count from the given origin. */
  async solutions(
    { id, origin }: Pick<StoredSeries, 'id' | 'origin'>,
    filter: SolutionFilter = {},
  ): Promise<StoredSolution[]> {
    const row = await this.packed(id, filter);
    return row ? unpackSolutions(row.packed, origin) : [];
  }

  /** `version` is the one that was read. Solutions written since leave the series to be done again. */
  async saveStatistics({ id, origin, wrmsMm, version }: StoredSeries): Promise<void> {
    await this.sql.run(
      `UPDATE series SET origin = COALESCE($2::jsonb, origin), wrms_mm = $3::jsonb,
         version = version + moved, analysed_version = $4::int + moved
       FROM (SELECT ($2::jsonb IS NOT NULL AND origin IS DISTINCT FROM $2::jsonb)::int AS moved
             FROM series WHERE id = $1) change
       WHERE id = $1`,
      [id, origin && toJson(origin), toJson(wrmsMm), version],
    );
  }

  private select(condition: string, values: unknown[]): Promise<StoredSeries[]> {
    return this.sql.rows(`SELECT ${SERIES_COLUMNS} FROM series WHERE ${condition}`, values);
  }

  private async packed(
    id: number,
    { mode, period = ALL_TIME, limit }: SolutionFilter,
  ): Promise<PackedSeries | undefined> {
    const values = [id, mode ?? '{direct,corrected,dual}', period.start, period.end, limit ?? null];
    return (await this.sql.rows<PackedSeries>(mode ? IN_ONE_MODE : IN_ALL_MODES, values)).at(0);
  }
}
