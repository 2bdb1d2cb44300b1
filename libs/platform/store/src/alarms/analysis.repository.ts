import type { Mode } from '@groundshift/solutions';
import {
  type Analysis,
  completeAnalysis,
  type MotionSummary,
  summariseMotion,
} from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { fromJson, toJson } from '../connection/values';
import { Prisma } from '../generated/client';

export interface StoredAnalysis {
  seriesId: number;
  mode: Mode;
  analysis: Analysis;
}

export type StoredMotion = MotionSummary & { mode: Mode };

const SAVE = command(`INSERT INTO series_analyses (series_id, mode, analysis, summary)
       SELECT s.id, a.mode, a.analysis, a.summary
       FROM jsonb_to_recordset($1::jsonb) AS a("seriesId" int, mode solution_mode, analysis jsonb, summary jsonb)
       JOIN series s ON s.id = a."seriesId"
       ON CONFLICT (series_id) DO UPDATE SET mode = excluded.mode, analysis = excluded.analysis,
         summary = excluded.summary`);

export class AnalysisRepository extends Repository {
  async of(seriesIds: number[]): Promise<Map<number, StoredAnalysis>> {
    const rows = await this.prisma.seriesAnalysis.findMany({
      where: { seriesId: { in: seriesIds } },
      omit: { summary: true },
    });
    return new Map(
      rows.map((row) => [
        row.seriesId,
        { ...row, analysis: completeAnalysis(fromJson(row.analysis)) },
      ]),
    );
  }

  async motions(seriesIds: number[]): Promise<Map<number, StoredMotion>> {
    const rows = await this.prisma.seriesAnalysis.findMany({
      where: { seriesId: { in: seriesIds } },
      omit: { analysis: true },
    });
    const outdated = rows.flatMap(({ seriesId, summary }) => (summary === null ? seriesId : []));
    const whole = outdated.length > 0 ? await this.of(outdated) : undefined;
    return new Map(
      rows.flatMap(({ seriesId, mode, summary }) => {
        const motion =
          fromJson<MotionSummary | null>(summary) ??
          summariseMotion(whole?.get(seriesId)?.analysis);
        return motion ? [[seriesId, { ...motion, mode }]] : [];
      }),
    );
  }

  /** The series whose analysis an earlier release made. */
  async outdated(networkId: string): Promise<number[]> {
    const rows = await this.prisma.seriesAnalysis.findMany({
      where: { series: { networkId }, summary: { equals: Prisma.DbNull } },
      select: { seriesId: true },
    });
    return rows.map(({ seriesId }) => seriesId);
  }

  async forget(seriesIds: number[]): Promise<void> {
    await this.prisma.seriesAnalysis.deleteMany({ where: { seriesId: { in: seriesIds } } });
  }

  /** Passes over series that have been deleted meanwhile. */
  async save(analyses: StoredAnalysis[]): Promise<void> {
    await this.sql.run(SAVE, [
      toJson(analyses.map((one) => ({ ...one, summary: summariseMotion(one.analysis) }))),
    ]);
  }
}
