import { Injectable } from '@nestjs/common';
import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { Mode } from '@groundshift/mixed-mode';
import {
  packColumns,
  type ProductProvenance,
  SOLUTION_COLUMNS,
  type SolutionInputs,
  type SolutionRow,
  Store,
  unpackColumns,
} from '@groundshift/store';

export type RevisionRow = SolutionRow & {
  current: boolean;
  createdAt: Date;
  epochs: number;
  residualRmsM: number | null;
  inputs: SolutionInputs;
  provenance: ProductProvenance;
};

const PACKED = ['start_time', 'x_m', 'y_m', 'z_m', 'sigma_east_m', 'sigma_north_m', 'sigma_up_m'];

/** The solutions that have coordinates, ascending. `fixed` is 0 or 1. */
export interface SolutionColumns {
  start: Float64Array;
  positionM: Float64Array[];
  sigmaM: Float64Array[];
  fixed: Float64Array;
  rejected: number;
}

@Injectable()
export class HistoryRepository {
  constructor(private readonly store: Store) {}

  async columns(seriesId: number, mode: Mode, period: TimeSpan): Promise<SolutionColumns> {
    const values = [...PACKED, `(status = 'fixed')::int`];
    const [{ bytes, rejected }] = await this.store.sql.rows<{ bytes: Buffer; rejected: number }>(
      `SELECT ${packColumns(values, 'start_time', 'x_m IS NOT NULL')} AS bytes,
         (count(*) - count(x_m))::int AS rejected
       FROM solutions
       WHERE series_id = $1 AND mode = $2 AND start_time >= $3 AND start_time < $4 AND current`,
      [seriesId, mode, period.start, period.end],
    );
    const [start, x, y, z, east, north, up, fixed] = unpackColumns(bytes, values.length);
    return { start, positionM: [x, y, z], sigmaM: [east, north, up], fixed, rejected };
  }

  /** By mode, newest first. */
  revisions(seriesId: number, start: GpsTime, modes: readonly Mode[]): Promise<RevisionRow[]> {
    return this.store.sql.rows(
      `SELECT ${SOLUTION_COLUMNS}, current, created_at AS "createdAt", epochs, inputs,
         residual_rms_m AS "residualRmsM",
         (SELECT provenance FROM residual_products WHERE id = product_id) AS provenance
       FROM solutions s WHERE series_id = $1 AND s.mode = ANY($2::solution_mode[]) AND start_time = $3
       ORDER BY s.mode, revision DESC`,
      [seriesId, modes, start],
    );
  }
}
