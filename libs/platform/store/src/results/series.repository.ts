import { type GpsTime, spanAround, type TimeSpan, WEEK_S } from '@groundshift/geodesy';
import { type Interpolation, type Mode, MODES } from '@groundshift/solutions';
import type { SeriesOrigin, WrmsMm } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { type Columns, command, query } from '../connection/statement';
import { fromJson, jsonField, toJson } from '../connection/values';
import { Prisma } from '../generated/client';
import { ALL_MODES, type StoredSolution, unpackSolutions } from './packed-solutions';

/** From the GPS epoch until beyond the year 2200. */
export const ALL_TIME: TimeSpan = { start: 0, end: 7e9 };

export const isAllTime = ({ start, end }: TimeSpan): boolean =>
  start <= ALL_TIME.start && end >= ALL_TIME.end;

export interface StoredSeries {
  id: number;
  origin: SeriesOrigin | null;
  /** From when a user wants its offsets to count. */
  zeroTime: number | null;
  interpolation: Interpolation | null;
  wrmsMm: Partial<Record<Mode, WrmsMm>> | null;
  version: number;
  analysedVersion: number;
}

/** What lets a long series go without a whole analysis for a while. */
export interface WholeAnalysis {
  /** The end of the last session that it covered, and the end of the data at which the next is due. */
  until: GpsTime;
  dueAt: GpsTime;
  /** A digest of the rules, steps and origin that it rested on. */
  basis: string;
  /** The leading one. */
  mode: Mode;
}

export interface SolutionFilter {
  /** Default: all. */
  mode?: Mode;
  /** Compared with each session's start. Default: all time. */
  period?: TimeSpan;
  limit?: number;
}

type PackedSeries = StoredSeries & { packed: Buffer };

const SERIES_COLUMNS = `id, origin, zero_time AS "zeroTime", interpolation, wrms_mm AS "wrmsMm", version,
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
  zeroTime: 'number',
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

const PART_S = 26 * WEEK_S;

const OF_MODE = `FROM solutions
  WHERE series_id = $1 AND mode = one AND start_time >= $2 AND start_time < $3 AND current`;
const REACH = query<{ first: GpsTime | null; last: GpsTime | null }>(
  `SELECT min((SELECT min(start_time) ${OF_MODE})) AS first, max((SELECT max(start_time) ${OF_MODE})) AS last
   FROM unnest(${ALL_MODES}) AS one`,
  { first: 'number', last: 'number' },
);

/** The frame may have changed since the origin was read, so the stored shifts are the ones that count. */
const SAVE_STATISTICS = command(`
  UPDATE series SET origin = wanted, wrms_mm = $3::jsonb,
    version = version + moved, analysed_version = $4::int + moved, last_whole = $5::jsonb,
    changed_from_time = CASE WHEN version <> $4::int THEN changed_from_time END
  FROM (
    SELECT wanted, (origin IS DISTINCT FROM wanted)::int AS moved FROM series, LATERAL (
      SELECT COALESCE($2::jsonb || jsonb_strip_nulls(jsonb_build_object('shiftsM', origin->'shiftsM')), origin)
    ) AS merged(wanted)
    WHERE id = $1) change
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
  async saveStatistics(
    { id, origin, wrmsMm, version }: StoredSeries,
    whole?: WholeAnalysis,
  ): Promise<void> {
    await this.sql.run(SAVE_STATISTICS, [
      id,
      origin && toJson(origin),
      toJson(wrmsMm),
      version,
      whole ? toJson(whole) : null,
    ]);
  }

  /** Undefined unless sessions have been added since then, and no earlier one has changed. */
  async extendedSince(id: number): Promise<WholeAnalysis | undefined> {
    const row = await this.prisma.series.findFirst({
      where: { id },
      select: { lastWhole: true, changedFrom: true },
    });
    const whole = fromJson<WholeAnalysis | null>(row?.lastWhole ?? null);
    return whole && (row?.changedFrom ?? 0) >= whole.until ? whole : undefined;
  }

  /** Lets its statistics stand for a later version. */
  async keepStatistics({ id, version }: StoredSeries): Promise<void> {
    await this.prisma.series.updateMany({ where: { id }, data: { analysedVersion: version } });
  }

  /** The current solutions in parts of whole weeks, ascending, so that no more than one part is held. */
  async *inParts(series: StoredSeries, period: TimeSpan): AsyncGenerator<StoredSolution[]> {
    const { first, last } = (await this.sql.rows(REACH, [series.id, period.start, period.end]))[0];
    if (first === null || last === null) return;
    for (let start = spanAround(first, WEEK_S).start; start <= last; start += PART_S) {
      yield await this.solutions(series, {
        period: { start: Math.max(start, first), end: Math.min(start + PART_S, period.end) },
      });
    }
  }

  /** The one or two stations of each series, retired ones included. */
  stationsOf(
    networkId: string,
  ): Promise<{ id: number; stationId: number; secondStationId: number | null }[]> {
    return this.prisma.series.findMany({
      where: { networkId },
      select: { id: true, stationId: true, secondStationId: true },
    });
  }

  async setOrigin(
    id: number,
    origin: SeriesOrigin | null,
    zeroTime?: number | null,
  ): Promise<void> {
    const data = {
      origin: origin ? jsonField(origin) : undefined,
      zeroTime,
      version: { increment: 1 },
    };
    await this.prisma.series.updateMany({ where: { id }, data });
  }

  private async select(where: Prisma.SeriesWhereInput): Promise<StoredSeries[]> {
    return (await this.prisma.series.findMany({ where })).map((row) => ({
      id: row.id,
      origin: fromJson(row.origin),
      zeroTime: row.zeroTime,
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
