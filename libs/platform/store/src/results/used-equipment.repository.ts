import type { TimeSpan } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import type { StationProvenance } from './provenance';

/** A monitor's equipment is in its solution's inputs, and a reference's in the product's provenance. */
const LATEST = query<{ used: StationProvenance }>(
  `SELECT used FROM (
     SELECT s.* FROM unnest(enum_range(NULL::solution_mode)) m(mode) CROSS JOIN LATERAL (
       SELECT start_time, inputs, product_id FROM solutions
       WHERE series_id = $1 AND mode = m.mode AND current AND start_time >= $2 AND start_time < $3
       ORDER BY start_time DESC LIMIT 1) s
     ORDER BY start_time DESC LIMIT 1) latest
   LEFT JOIN residual_products p ON p.id = latest.product_id
   CROSS JOIN jsonb_array_elements((inputs->'stations') || COALESCE(p.provenance->'references', '[]')) used
   WHERE upper(used->>'station') = upper($4)`,
  { used: 'json' },
);

export class UsedEquipmentRepository extends Repository {
  /** What a station's last solution in a period was computed with. */
  async latest(
    { seriesId, name }: { seriesId: number; name: string },
    period: TimeSpan,
  ): Promise<StationProvenance['equipment']> {
    const rows = await this.sql.rows(LATEST, [seriesId, period.start, period.end, name]);
    return rows.at(0)?.used.equipment ?? [];
  }
}
