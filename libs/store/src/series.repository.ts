import type { Ecef, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Interpolation, Mode, SolutionStatus } from '@groundshift/mixed-mode';
import { offsetsFrom, type SeriesOrigin } from '@groundshift/stations';
import type { ByComponent, WrmsMm } from '@groundshift/time-series';
import { type Sql, toJson } from './sql';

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

/** A current solution. A rejected one has no position, offset, sigma or correlation. */
export interface StoredSolution {
  start: GpsTime;
  end: GpsTime;
  mode: Mode;
  status: SolutionStatus;
  revision: number;
  position?: Ecef;
  /** From the series' origin. */
  offsetMm?: ByComponent;
  sigmaMm?: ByComponent;
  /** East-north, east-up and north-up. */
  correlation?: readonly [number, number, number];
  fixedShare: number;
  references: string[];
  note: string;
}

export interface SolutionFilter {
  /** Default: all. */
  mode?: Mode;
  /** Compared with each session's start. Default: all time. */
  period?: TimeSpan;
  limit?: number;
}

type Column = 'x' | 'y' | 'z' | 'east' | 'north' | 'up' | 'en' | 'eu' | 'nu';
export type SolutionRow = Omit<
  StoredSolution,
  'position' | 'offsetMm' | 'sigmaMm' | 'correlation'
> &
  (Record<Column, number> | Record<Column, null>);

/** What `solutionOf` reads. `pg` parses JSON several times faster than an array. */
export const SOLUTION_COLUMNS = `
    start_time AS start, end_time AS end, mode::text, status::text, revision,
    x_m AS x, y_m AS y, z_m AS z, sigma_east_m AS east, sigma_north_m AS north, sigma_up_m AS up,
    correlation_east_north AS en, correlation_east_up AS eu, correlation_north_up AS nu,
    fixed_share AS "fixedShare", to_json(reference_names) AS references, note`;

/** With one mode the index gives the order, so a page of a long series reads no more than itself. */
function currentSolutions(mode: Mode | undefined): string {
  return `
    SELECT ${SOLUTION_COLUMNS} FROM solutions s
    WHERE series_id = $1 AND s.mode = ${mode ? '$2::solution_mode' : 'ANY($2::solution_mode[])'}
      AND start_time >= $3 AND start_time < $4 AND current
    ORDER BY start_time, s.mode LIMIT $5`;
}

export function solutionOf(
  row: SolutionRow,
  offsetOf?: (position: Ecef) => ByComponent,
): StoredSolution {
  const { start, end, mode, status, revision, fixedShare, references, note } = row;
  const solution: StoredSolution = {
    start,
    end,
    mode,
    status,
    revision,
    fixedShare,
    references,
    note,
  };
  if (row.x === null) return solution;
  solution.position = [row.x, row.y, row.z];
  solution.offsetMm = offsetOf?.(solution.position);
  solution.sigmaMm = { east: row.east * 1000, north: row.north * 1000, up: row.up * 1000 };
  solution.correlation = [row.en ?? 0, row.eu ?? 0, row.nu ?? 0];
  return solution;
}

export class SeriesRepository {
  constructor(private readonly sql: Sql) {}

  async ofNetwork(networkId: string): Promise<Map<number, StoredSeries>> {
    const rows = await this.select('network_id = $1::uuid', [networkId]);
    return new Map(rows.map((series) => [series.id, series]));
  }

  async find(id: number): Promise<StoredSeries | undefined> {
    return (await this.select('id = $1', [id])).at(0);
  }

  /** Ascending by session, then `direct`, `corrected`, `dual`. */
  async solutions(
    { id, origin }: Pick<StoredSeries, 'id' | 'origin'>,
    { mode, period = ALL_TIME, limit }: SolutionFilter = {},
  ): Promise<StoredSolution[]> {
    const modes = mode ?? '{direct,corrected,dual}';
    const values = [id, modes, period.start, period.end, limit ?? null];
    const rows = await this.sql.rows<SolutionRow>(currentSolutions(mode), values);
    const offsetOf = origin ? offsetsFrom(origin) : undefined;
    return rows.map((row) => solutionOf(row, offsetOf));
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
    return this.sql.rows<StoredSeries>(
      `SELECT id, origin, interpolation - 'start' AS interpolation, wrms_mm AS "wrmsMm", version,
         analysed_version AS "analysedVersion"
       FROM series WHERE ${condition}`,
      values,
    );
  }
}
