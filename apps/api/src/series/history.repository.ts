import { Injectable } from '@nestjs/common';
import type { GpsTime } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/solutions';
import { type ProductProvenance, type SolutionInputs, Store } from '@groundshift/store';

export interface RevisionRow {
  /** For `unpackSolutions`. */
  packed: Buffer;
  current: boolean;
  createdAt: Date;
  epochs: number;
  residualRmsM: number | null;
  inputs: SolutionInputs;
  provenance: ProductProvenance;
}

@Injectable()
export class HistoryRepository {
  constructor(private readonly store: Store) {}

  /** By mode, newest first. */
  revisions(seriesId: number, start: GpsTime, modes: readonly Mode[]): Promise<RevisionRow[]> {
    return this.store.sql.rows(
      `SELECT pack_solution(s) AS packed, current, created_at AS "createdAt", epochs, inputs,
         residual_rms_m AS "residualRmsM",
         (SELECT provenance FROM residual_products WHERE id = product_id) AS provenance
       FROM solutions s WHERE series_id = $1 AND s.mode = ANY($2::solution_mode[]) AND start_time = $3
       ORDER BY s.mode, revision DESC`,
      [seriesId, modes, start],
    );
  }
}
