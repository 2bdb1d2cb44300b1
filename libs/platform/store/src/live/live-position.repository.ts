import type { Ecef, GpsTime, TimeSpan } from '@groundshift/geodesy';
import type { LivePosition } from '@groundshift/live';
import { Repository } from '../connection/repository';
import { command } from '../connection/statement';
import { toJson } from '../connection/values';

/** A trail's own coordinates are forgotten, since the next window would take their change for a movement. */
const SHIFT = command(`
  WITH trails AS (UPDATE live_stations SET trail = trail - '{place,outage,origin}'::text[] WHERE station_id = $1)
  UPDATE live_positions SET x_m = x_m + $2, y_m = y_m + $3, z_m = z_m + $4 WHERE station_id = $1`);

/** A backlog brings thousands at a time, under the network's lock. */
const ADD = command(`
  INSERT INTO live_positions (station_id, epoch_time, data_until_time, x_m, y_m, z_m, sigma_east_m,
    sigma_north_m, sigma_up_m, correlation_s, mode, satellites, fixed)
  SELECT "stationId", time, "dataUntil", p.position[1], p.position[2], p.position[3],
    "sigmaM"[1], "sigmaM"[2], "sigmaM"[3], COALESCE("correlationS", 0), mode, satellites, fixed
  FROM jsonb_to_recordset($1::jsonb) AS p("stationId" int, time float8, "dataUntil" float8,
    "position" float8[], "sigmaM" float8[], "correlationS" float8, mode solution_mode, satellites int,
    fixed boolean)
  ON CONFLICT DO NOTHING`);

export class LivePositionRepository extends Repository {
  /** An epoch that has a position keeps it. */
  async add(positions: (LivePosition & { stationId: number })[]): Promise<void> {
    if (positions.length > 0) await this.sql.run(ADD, [toJson(positions)]);
  }

  /** Of each station within its own span, in order of time. */
  async inSpans(
    spans: (TimeSpan & { stationId: number })[],
    limit?: number,
  ): Promise<(LivePosition & { stationId: number })[]> {
    if (spans.length === 0) return [];
    const OR = spans.map(({ stationId, start, end }) => ({
      stationId,
      time: { gte: start, lt: end },
    }));
    const rows = await this.prisma.livePosition.findMany({
      where: { OR },
      orderBy: [{ time: 'asc' }, { stationId: 'asc' }],
      take: limit,
    });
    return rows.map(({ xM, yM, zM, sigmaEastM, sigmaNorthM, sigmaUpM, ...rest }) => ({
      ...rest,
      position: [xM, yM, zM],
      sigmaM: [sigmaEastM, sigmaNorthM, sigmaUpM],
    }));
  }

  async dropBefore(stationId: number, time: GpsTime): Promise<void> {
    await this.prisma.livePosition.deleteMany({ where: { stationId, time: { lt: time } } });
  }

  /** Moves a station's positions to another frame. */
  async shift(stationId: number, shiftM: Ecef): Promise<void> {
    await this.sql.run(SHIFT, [stationId, ...shiftM]);
  }
}
