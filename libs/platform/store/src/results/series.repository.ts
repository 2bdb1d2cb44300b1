import type { TimeSpan } from '@groundshift/geodesy';
import { type Interpolation, type Mode, MODES } from '@groundshift/solutions';
import type { SeriesOrigin, WrmsMm } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { type Columns, command, query } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';
import type { Prisma } from '../generated/client';
import { type StoredSolution, unpackSolutions } from './packed-solutions';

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

const SERIES_COLUMNS = `id, origin, interpolation, wrms_mm AS "wrmsMm", version,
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

const PACKED_COLUMNS: Columns<PackedSeries> = {
  id: 'number',
  origin: 'json',
  interpolation: 'json',
  wrmsMm: 'json',
  version: 'number',
  analysedVersion: 'number',
  packed: 'bytes',
};

const IN_ONE_MODE = query<PackedSeries>(
  withCurrentSolutions('mode = $2::solution_mode'),
  PACKED_COLUMNS,
  'series',
);
const IN_ALL_MODES = query<PackedSeries>(
  withCurrentSolutions('mode = ANY($2::solution_mode[])'),
  PACKED_COLUMNS,
);

const SAVE_STATISTICS =
  command(`UPDATE series SET origin = COALESCE($2::jsonb, origin), wrms_mm = $3::jsonb,
         version = version + moved, analysed_version = $4::int + moved
       FROM (SELECT ($2::jsonb IS NOT NULL AND origin IS DISTINCT FROM $2::jsonb)::int AS moved
             FROM series WHERE id = $1) change
       WHERE id = $1`);

export class SeriesRepository extends Repository {
  async ofNetwork(networkId: string): Promise<Map<number, StoredSeries>> {
    const rows = await this.select({ networkId });
    return new Map(rows.map((series) => [series.id, series]));
  }

  async find(id: number): Promise<StoredSeries | undefined> {
    return (await this.select({ id })).at(0);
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

  /** `version` is the one that the statistics describe. If solutions came since, they count as out of date. */
  async saveStatistics({ id, origin, wrmsMm, version }: StoredSeries): Promise<void> {
    await this.sql.run(SAVE_STATISTICS, [id, origin && toJson(origin), toJson(wrmsMm), version]);
  }

  private async select(where: Prisma.SeriesWhereInput): Promise<StoredSeries[]> {
    return (await this.prisma.series.findMany({ where })).map((row) => ({
      id: row.id,
      origin: fromJson(row.origin),
      interpolation: fromJson(row.interpolation),
      wrmsMm: fromJson(row.wrmsMm),
      version: row.version,
      analysedVersion: row.analysedVersion,
    }));
  }

  private async packed(
    id: number,
    { mode, period = ALL_TIME, limit }: SolutionFilter,
  ): Promise<PackedSeries | undefined> {
    const values = [id, mode ?? MODES, period.start, period.end, limit ?? null];
    return (await this.sql.rows(mode ? IN_ONE_MODE : IN_ALL_MODES, values)).at(0);
  }
}
