import { groups } from 'd3-array';
import { DAY_S, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { ObservationQuality } from '@groundshift/observations';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { toJson } from '../connection/values';
import type { Prisma, Quality } from '../generated/client';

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

/** A station's figures of one day. */
export interface DailyQuality extends Omit<Quality, 'figures'> {
  station: { name: string };
}

const ADD =
  command(`INSERT INTO quality SELECT q.* FROM jsonb_populate_recordset(NULL::quality, $1::jsonb) q
       WHERE EXISTS (SELECT 1 FROM stations WHERE id = q.station_id)`);

const DAYS_OF_FILE = query<{ stationId: number; day: GpsTime }>(
  `SELECT DISTINCT b.station_id AS "stationId", floor(b.first_time / ${DAY_S}) * ${DAY_S} AS day
   FROM recordings r JOIN epoch_blocks b ON b.recording_id = r.id
   WHERE r.file_id = $1::uuid AND b.use = 'session' AND b.station_id IS NOT NULL`,
  { stationId: 'number', day: 'number' },
);

const LAST_DAY = query<{ day: GpsTime | null }>(
  `SELECT max((SELECT max(day_time) FROM quality WHERE station_id = s.id)) AS day
   FROM stations s WHERE network_id = $1::uuid`,
  { day: 'number' },
);

export class QualityRepository extends Repository {
  /** A station without figures loses those that it had for the day. */
  async replace(
    day: GpsTime,
    stations: { stationId: number; figures?: ObservationQuality }[],
  ): Promise<void> {
    const stationIds = stations.map(({ stationId }) => stationId);
    await this.prisma.quality.deleteMany({ where: { day, stationId: { in: stationIds } } });
    const rows = stations.flatMap(({ stationId, figures }) =>
      figures ? { station_id: stationId, day_time: day, ...columns(figures) } : [],
    );
    await this.sql.run(ADD, [toJson(rows)]);
  }

  ofStation(stationId: number, { start, end }: TimeSpan, most: number): Promise<DailyQuality[]> {
    return this.select({ stationId, day: { gte: start, lt: end } }, most);
  }

  /** Of the station-days that a file's observations reach into. */
  async ofFile(fileId: string): Promise<DailyQuality[]> {
    const days = await this.sql.rows(DAYS_OF_FILE, [fileId]);
    const byStation = groups(days, ({ stationId }) => stationId);
    return this.select({
      OR: byStation.map(([stationId, own]) => ({
        stationId,
        day: { in: own.map(({ day }) => day) },
      })),
    });
  }

  completeness(
    networkId: string,
    { start, end }: TimeSpan,
  ): Promise<Pick<Quality, 'stationId' | 'day' | 'completeness'>[]> {
    return this.prisma.quality.findMany({
      where: { station: { networkId }, day: { gte: start, lt: end } },
      select: { stationId: true, day: true, completeness: true },
    });
  }

  async lastDay(networkId: string): Promise<GpsTime | undefined> {
    return (await this.sql.rows(LAST_DAY, [networkId]))[0].day ?? undefined;
  }

  private select(where: Prisma.QualityWhereInput, take?: number): Promise<DailyQuality[]> {
    return this.prisma.quality.findMany({
      where,
      take,
      omit: { figures: true },
      include: { station: { select: { name: true } } },
      orderBy: [{ station: { rank: 'asc' } }, { day: 'asc' }],
    });
  }
}
