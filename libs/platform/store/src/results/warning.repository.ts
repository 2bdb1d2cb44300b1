import type { Warning } from '@groundshift/diagnostics';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { inAnyCase, toJson } from '../connection/values';
import type { Prisma } from '../generated/client';

/** The scopes that more than one step writes or withdraws. */
export const sessionScope = (start: GpsTime): string => `session:${start}`;
export const solutionScope = (seriesId: number, start: GpsTime): string =>
  `solution:${seriesId}:${start}`;

/** All the warnings of one step. They are deleted with the file or the series that they name. */
export interface WarningSet {
  scope: string;
  fileId?: string;
  seriesId?: number;
  start?: GpsTime;
  warnings: Warning[];
}

export interface StoredWarning extends Warning {
  /** The start of the session that it concerns. */
  start?: GpsTime;
}

/** A row of `warnings` as a `StoredWarning`. */
export const WARNING_JSON = `jsonb_strip_nulls(jsonb_build_object('code', code, 'message', message,
  'station', station, 'file', file_name, 'line', line, 'leftOut', NULLIF(left_out, false),
  'start', start_time))`;

export interface WarningFilter {
  station?: string;
  code?: string;
  from?: GpsTime;
  to?: GpsTime;
  /** The session's start and the id of the last warning of the page before. */
  before?: [start: GpsTime | null, id: number];
  most: number;
}

const REPLACE = command(`WITH old AS (
         DELETE FROM warnings WHERE network_id = $1::uuid
           AND scope = ANY(ARRAY(SELECT jsonb_array_elements_text($2::jsonb))))
       INSERT INTO warnings (network_id, scope, file_id, series_id, start_time, code, message,
         station, file_name, line, left_out)
       SELECT $1::uuid, scope, "fileId", "seriesId", start, code, message, station, file, line,
         COALESCE("leftOut", false)
       FROM jsonb_to_recordset($3::jsonb) AS w(scope text, "fileId" uuid, "seriesId" int, start float8,
         code text, message text, station text, file text, line int, "leftOut" boolean)`);

const IN_PERIOD = query<{ warning: StoredWarning }>(
  `SELECT ${WARNING_JSON} AS warning
       FROM warnings w
       WHERE network_id = $1::uuid AND (start_time IS NULL OR start_time >= $2 AND start_time < $3)
         AND (series_id IS NULL OR series_id NOT IN (
           SELECT r.id FROM series r JOIN stations s ON s.id IN (r.station_id, r.second_station_id)
           WHERE r.network_id = $1::uuid AND COALESCE(r.retired_at, s.retired_at) IS NOT NULL))
         AND COALESCE((SELECT bool_or(last_time >= $2 AND first_time < $3)
                       FROM recordings WHERE file_id = w.file_id), true)
       ORDER BY left_out DESC, start_time NULLS FIRST, file_name, station, code, line, message LIMIT $4`,
  { warning: 'json' },
);

const FORGET = command(
  'DELETE FROM warnings WHERE network_id = $1::uuid AND scope ^@ ANY($2::text[])',
);

function following(start: GpsTime | null, id: number): Prisma.WarningWhereInput[] {
  const sameSession = { start, id: { lt: id } };
  return start === null ? [sameSession] : [sameSession, { start: { lt: start } }, { start: null }];
}

export class WarningRepository extends Repository {
  /** Each set takes the place of what its scope held before. */
  async replace(networkId: string, sets: WarningSet[]): Promise<void> {
    const distinct = [...new Map(sets.map((set) => [set.scope, set])).values()];
    if (distinct.length === 0) return;
    const rows = distinct.flatMap(({ warnings, ...set }) =>
      warnings.map((warning) => ({ ...warning, ...set })),
    );
    await this.sql.run(REPLACE, [
      networkId,
      toJson(distinct.map(({ scope }) => scope)),
      toJson(rows),
    ]);
  }

  /**
   * Those of a period's sessions, of the files that reach into it, and of the network as a whole,
   * in an order that does not depend on when they were raised.
   */
  async inPeriod(networkId: string, period: TimeSpan, most: number): Promise<StoredWarning[]> {
    const rows = await this.sql.rows(IN_PERIOD, [networkId, period.start, period.end, most]);
    return rows.map(({ warning }) => warning);
  }

  /** Empties every scope that begins with one of the prefixes. */
  async forget(networkId: string, scopePrefixes: string[]): Promise<void> {
    await this.sql.run(FORGET, [networkId, scopePrefixes]);
  }

  /** The latest session first, and those that concern none last. A period leaves out those that concern no session. */
  async list(
    networkId: string,
    { station, code, from, to, before, most }: WarningFilter,
  ): Promise<{ id: number; warning: StoredWarning }[]> {
    const rows = await this.prisma.warning.findMany({
      where: {
        networkId,
        code,
        station: station === undefined ? undefined : inAnyCase(station),
        start: { gte: from, lt: to },
        OR: before && following(...before),
      },
      orderBy: [{ start: { sort: 'desc', nulls: 'last' } }, { id: 'desc' }],
      take: most,
    });
    return rows.map((row) => ({
      id: Number(row.id),
      warning: {
        code: row.code,
        message: row.message,
        station: row.station ?? undefined,
        file: row.fileName ?? undefined,
        line: row.line ?? undefined,
        leftOut: row.leftOut || undefined,
        start: row.start ?? undefined,
      },
    }));
  }
}
