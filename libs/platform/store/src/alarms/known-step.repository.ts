import { randomUUID } from 'node:crypto';
import type { GpsTime } from '@groundshift/geodesy';
import type { KnownStep } from '@groundshift/time-series';
import { type Sql, storableText } from '../sql';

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
const ANTENNA_CHANGES = `
  SELECT station_id AS "stationId", first_time AS time, before, antenna AS after
  FROM (
    SELECT station_id, first_time, antenna, lag(antenna) OVER run AS before,
      lag(last_time) OVER run AS before_end
    FROM (
      SELECT station_id, first_time, last_time,
        concat_ws(', ', header->>'antennaType',
          'height ' || round((header->'eccentricityM'->>2)::numeric, 4) || ' m') AS antenna
      FROM epoch_blocks
      WHERE station_id = ANY($1::int[]) AND use = 'session' AND header->>'antennaType' <> '') b
    WINDOW run AS (PARTITION BY station_id ORDER BY first_time, antenna)) c
  WHERE antenna <> before AND before_end <= first_time`;

export class KnownStepRepository {
  constructor(private readonly sql: Sql) {}

  /** Those that users have entered. */
  entered(stationIds: number[]): Promise<StoredKnownStep[]> {
    return this.sql.rows(
      `SELECT id::text, station_id AS "stationId", step_time AS time, source, note
       FROM known_steps WHERE station_id = ANY($1::int[]) ORDER BY step_time, id`,
      [stationIds],
    );
  }

  /** Where the headers of the observations begin to name another antenna or height. */
  headerChanges(stationIds: number[]): Promise<HeaderChange[]> {
    return this.sql.rows(ANTENNA_CHANGES, [stationIds]);
  }

  async add(stationId: number, step: KnownStep): Promise<StoredKnownStep> {
    const id = randomUUID();
    await this.sql.run(
      `INSERT INTO known_steps (id, station_id, step_time, source, note)
       VALUES ($1::uuid, $2, $3, $4, $5)`,
      [id, stationId, step.time, step.source, storableText(step.note)],
    );
    return { ...step, id, stationId };
  }

  async remove(stationId: number, id: string): Promise<boolean> {
    const text = 'DELETE FROM known_steps WHERE station_id = $1 AND id::text = $2';
    return (await this.sql.run(text, [stationId, storableText(id)])) > 0;
  }
}
