import type { GpsTime } from '@groundshift/geodesy';
import type { KnownStep } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { storableText } from '../connection/values';

export interface StoredKnownStep extends KnownStep {
  id: string;
  stationId: number;
}

export interface HeaderChange {
  stationId: number;
  time: GpsTime;
  before: string;
  after: string;
}

/** Files that overlap may differ in what they say, so only a change between them counts. */
const ANTENNA_CHANGES = query<HeaderChange>(
  `
  SELECT station_id AS "stationId", first_time AS time, before, antenna AS after
  FROM (
    SELECT station_id, first_time, antenna, lag(antenna) OVER run AS before,
      lag(last_time) OVER run AS before_end
    FROM (
      SELECT station_id, first_time, last_time,
        concat_ws(', ', header->>'antennaType',
          'height ' || round((header->'eccentricityM'->>2)::numeric, 4) || ' m') AS antenna
      FROM epoch_blocks
      WHERE station_id = ANY($1::int[]) AND first_time >= $2
        AND use = 'session' AND header->>'antennaType' <> '') b
    WINDOW run AS (PARTITION BY station_id ORDER BY first_time, antenna)) c
  WHERE antenna <> before AND before_end <= first_time`,
  { stationId: 'number', time: 'number', before: 'string', after: 'string' },
);

export class KnownStepRepository extends Repository {
  /** Those that users have entered. */
  async entered(stationIds: number[]): Promise<StoredKnownStep[]> {
    const rows = await this.prisma.knownStep.findMany({
      where: { stationId: { in: stationIds } },
      orderBy: [{ time: 'asc' }, { id: 'asc' }],
    });
    return rows.map((row) => ({ ...row, source: row.source as KnownStep['source'] }));
  }

  /** Where the headers of the observations begin to name another antenna or height. */
  headerChanges(stationIds: number[], since: GpsTime = 0): Promise<HeaderChange[]> {
    return this.sql.rows(ANTENNA_CHANGES, [stationIds, since]);
  }

  async add(stationId: number, step: KnownStep): Promise<StoredKnownStep> {
    const data = { stationId, time: step.time, source: step.source, note: storableText(step.note) };
    return { ...step, stationId, id: (await this.prisma.knownStep.create({ data })).id };
  }

  async remove(id: string): Promise<void> {
    await this.prisma.knownStep.deleteMany({ where: { id } });
  }
}
