import type { Warning } from '@groundshift/diagnostics';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { type Sql, toJson } from './sql';

/** The scopes that more than one step writes or withdraws. */
export const sessionScope = (start: GpsTime): string => `session:${start}`;
export const solutionScope = (seriesId: number, start: GpsTime): string =>
  `solution:${seriesId}:${start}`;

/** All the warnings of one step. They go with the file or the series that they name. */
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

export class WarningRepository {
  constructor(private readonly sql: Sql) {}

  /** Each set takes the place of what its scope held before. */
  async replace(networkId: string, sets: WarningSet[]): Promise<void> {
    const distinct = [...new Map(sets.map((set) => [set.scope, set])).values()];
    if (distinct.length === 0) return;
    const rows = distinct.flatMap(({ warnings, ...set }) =>
      warnings.map((warning) => ({ ...warning, ...set })),
    );
    await this.sql.run(
      `WITH old AS (
         DELETE FROM warnings WHERE network_id = $1::uuid
           AND scope = ANY(ARRAY(SELECT jsonb_array_elements_text($2::jsonb))))
       INSERT INTO warnings (network_id, scope, file_id, series_id, start_time, code, message,
         station, file_name, line, left_out)
       SELECT $1::uuid, scope, "fileId", "seriesId", start, code, message, station, file, line,
         COALESCE("leftOut", false)
       FROM jsonb_to_recordset($3::jsonb) AS w(scope text, "fileId" uuid, "seriesId" int, start float8,
         code text, message text, station text, file text, line int, "leftOut" boolean)`,
      [networkId, toJson(distinct.map(({ scope }) => scope)), toJson(rows)],
    );
  }

  /**
   * Those of a period's sessions, of the files that reach into it, and of the network as a whole,
   * in an order that does not depend on when they were raised.
   */
  async inPeriod(networkId: string, period: TimeSpan, most: number): Promise<StoredWarning[]> {
    const rows = await this.sql.rows<{ warning: StoredWarning }>(
      `SELECT ${WARNING_JSON} AS warning
       FROM warnings w
       WHERE network_id = $1::uuid AND (start_time IS NULL OR start_time >= $2 AND start_time < $3)
         AND COALESCE((SELECT bool_or(last_time >= $2 AND first_time < $3)
                       FROM recordings WHERE file_id = w.file_id), true)
       ORDER BY left_out DESC, start_time NULLS FIRST, file_name, station, code, line, message LIMIT $4`,
      [networkId, period.start, period.end, most],
    );
    return rows.map(({ warning }) => warning);
  }

  /** Empties every scope that begins with one of the prefixes. */
  async forget(networkId: string, scopePrefixes: string[]): Promise<void> {
    await this.sql.run(
      'DELETE FROM warnings WHERE network_id = $1::uuid AND scope ^@ ANY($2::text[])',
      [networkId, scopePrefixes],
    );
  }
}
