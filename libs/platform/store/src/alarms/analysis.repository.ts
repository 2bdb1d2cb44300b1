import type { Mode } from '@groundshift/solutions';
import type { Analysis } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';

export interface StoredAnalysis {
  seriesId: number;
  mode: Mode;
  analysis: Analysis;
}

const SAVE = command(`INSERT INTO series_analyses (series_id, mode, analysis)
       SELECT s.id, a.mode, a.analysis
       FROM jsonb_to_recordset($1::jsonb) AS a("seriesId" int, mode solution_mode, analysis jsonb)
       JOIN series s ON s.id = a."seriesId"
       ON CONFLICT (series_id) DO UPDATE SET mode = excluded.mode, analysis = excluded.analysis`);

export class AnalysisRepository extends Repository {
  async of(seriesIds: number[]): Promise<Map<number, StoredAnalysis>> {
    const rows = await this.prisma.seriesAnalysis.findMany({
      where: { seriesId: { in: seriesIds } },
    });
    return new Map(rows.map((row) => [row.seriesId, { ...row, analysis: fromJson(row.analysis) }]));
  }

  async forget(seriesIds: number[]): Promise<void> {
    await this.prisma.seriesAnalysis.deleteMany({ where: { seriesId: { in: seriesIds } } });
  }

  /** Passes over series that have been deleted meanwhile. */
  async save(analyses: StoredAnalysis[]): Promise<void> {
    await this.sql.run(SAVE, [toJson(analyses)]);
  }
}
