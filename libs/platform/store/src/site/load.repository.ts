import { DAY_S, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { Load, LoadKind } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { storableText } from '../connection/values';

export interface StoredLoad extends Pick<Load, 'name' | 'kind' | 'unit'> {
  id: number;
}

export interface Reading {
  time: GpsTime;
  value: number;
}

export interface LoadExtent {
  readings: number;
  first: GpsTime | null;
  last: GpsTime | null;
}

const PUT_READINGS = command(`INSERT INTO load_readings (load_id, reading_time, value)
  SELECT $1::int, * FROM unnest($2::float8[], $3::float8[])
  ON CONFLICT (load_id, reading_time) DO UPDATE SET value = excluded.value`);

/** Rain is summed over each span, and any other load averaged. */
const BY_SPAN = query<Reading>(
  `SELECT avg(reading_time) AS time, CASE WHEN $2::boolean THEN sum(value) ELSE avg(value) END AS value
   FROM load_readings WHERE load_id = $1 AND reading_time >= $3 AND reading_time < $4
   GROUP BY floor(reading_time / $5::float8) ORDER BY 1`,
  { time: 'number', value: 'number' },
);

/** Write under the network's lock. */
export class LoadRepository extends Repository {
  /** In the order in which they were added. */
  async ofNetwork(networkId: string): Promise<StoredLoad[]> {
    const rows = await this.prisma.load.findMany({
      where: { networkId },
      omit: { networkId: true },
      orderBy: { id: 'asc' },
    });
    return rows.map((row) => ({ ...row, kind: row.kind as LoadKind }));
  }

  async save(networkId: string, load: Omit<StoredLoad, 'id'>): Promise<StoredLoad> {
    const [name, unit] = [load.name, load.unit].map(storableText);
    const { kind } = load;
    const { id } = await this.prisma.load.upsert({
      where: { networkId_name: { networkId, name } },
      create: { networkId, name, kind, unit },
      update: { kind, unit },
    });
    return { id, name, kind, unit };
  }

  async remove(id: number): Promise<void> {
    await this.prisma.load.deleteMany({ where: { id } });
  }

  /** A reading replaces one of the same time. The times must differ from each other. */
  async putReadings(id: number, { time, value }: Pick<Load, 'time' | 'value'>): Promise<void> {
    await this.sql.run(PUT_READINGS, [id, Array.from(time), Array.from(value)]);
  }

  async removeReadings(loadId: number, { start, end }: TimeSpan): Promise<void> {
    await this.prisma.loadReading.deleteMany({ where: { loadId, time: { gte: start, lt: end } } });
  }

  async extent(loadId: number): Promise<LoadExtent> {
    const { _count, _min, _max } = await this.prisma.loadReading.aggregate({
      where: { loadId },
      _count: true,
      _min: { time: true },
      _max: { time: true },
    });
    return { readings: _count, first: _min.time, last: _max.time };
  }

  /** Oldest first. */
  readings(loadId: number, { start, end }: TimeSpan, take: number): Promise<Reading[]> {
    return this.prisma.loadReading.findMany({
      where: { loadId, time: { gte: start, lt: end } },
      select: { time: true, value: true },
      orderBy: { time: 'asc' },
      take,
    });
  }

  /** One value for each span of `lengthS` that has readings, oldest first. */
  bySpan({ id, kind }: StoredLoad, { start, end }: TimeSpan, lengthS: number): Promise<Reading[]> {
    return this.sql.rows(BY_SPAN, [id, kind === 'rainfall', start, end, lengthS]);
  }

  /** All of a network's loads with a value for each day, as the fit takes them. */
  async daily(networkId: string): Promise<Load[]> {
    const loads: Load[] = [];
    for (const load of await this.ofNetwork(networkId)) {
      const days = await this.bySpan(load, { start: 0, end: Number.MAX_SAFE_INTEGER }, DAY_S);
      const [time, value] = (['time', 'value'] as const).map((field) =>
        Float64Array.from(days, (day) => day[field]),
      );
      loads.push({ name: load.name, kind: load.kind, unit: load.unit, time, value });
    }
    return loads;
  }
}
