import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import type { ObservationQuality } from '@groundshift/observations';
import { type Sql, toJson } from './sql';

function columns(figures: ObservationQuality): object {
  const { grid, completeness, first, last } = figures;
  const coveredS = grid ? completeness * (last - first + grid.intervalS) : 0;
  return {
    epochs: figures.epochs,
    interval_s: grid?.intervalS,
    completeness: Math.min(1, coveredS / DAY_S),
    gaps: figures.gaps.count,
    slips: figures.slips,
    multipath_m: figures.multipathM,
    signal_strength_dbhz: figures.strengthDbHz,
    last_time: last,
    figures,
  };
}

export class QualityRepository {
  constructor(private readonly sql: Sql) {}

  /** A station without figures loses those that it had for the day. */
  async replace(
    day: GpsTime,
    stations: { stationId: number; figures?: ObservationQuality }[],
  ): Promise<void> {
    await this.sql.run('DELETE FROM quality WHERE day_time = $1 AND station_id = ANY($2::int[])', [
      day,
      stations.map(({ stationId }) => stationId),
    ]);
    const rows = stations.flatMap(({ stationId, figures }) =>
      figures ? { station_id: stationId, day_time: day, ...columns(figures) } : [],
    );
    await this.sql.run(
      `INSERT INTO quality SELECT q.* FROM jsonb_populate_recordset(NULL::quality, $1::jsonb) q
       WHERE EXISTS (SELECT 1 FROM stations WHERE id = q.station_id)`,
      [toJson(rows)],
    );
  }
}
