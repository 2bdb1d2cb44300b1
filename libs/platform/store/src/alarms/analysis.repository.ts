import type { Mode } from '@groundshift/solutions';
import type { Analysis } from '@groundshift/time-series';
import { type Sql, toJson } from '../sql';

export interface StoredAnalysis {
  seriesId: number;
  mode: Mode;
  analysis: Analysis;
}

export class AnalysisRepository {
  constructor(private readonly sql: Sql) {}

  async of(seriesIds: number[]): Promise<Map<number, StoredAnalysis>> {
    const rows = await this.sql.rows<StoredAnalysis>(
      `SELECT series_id AS "seriesId", mode::text, analysis FROM series_analyses
       WHERE series_id = ANY($1::int[])`,
      [seriesIds],
    );
    return new Map(rows.map((row) => [row.seriesId, row]));
  }

  async forget(seriesIds: number[]): Promise<void> {
    await this.sql.run('DELETE FROM series_analyses WHERE series_id = ANY($1::int[])', [seriesIds]);
  }

  /** Passes over series that have been deleted meanwhile. */
  async save(analyses: StoredAnalysis[]): Promise<void> {
    await this.sql.run(
      `INSERT INTO series_analyses (series_id, mode, analysis)
       SELECT s.id, a.mode, a.analysis
       FROM jsonb_to_recordset($1::jsonb) AS a("seriesId" int, mode solution_mode, analysis jsonb)
       JOIN series s ON s.id = a."seriesId"
       ON CONFLICT (series_id) DO UPDATE SET mode = excluded.mode, analysis = excluded.analysis`,
      [toJson(analyses)],
    );
  }
}
