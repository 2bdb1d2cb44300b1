import { randomUUID } from 'node:crypto';
import type { GpsTime } from '@groundshift/geodesy';
import type { Sql } from './sql';
import { Priority } from './task.repository';

/** A reprocessing run. It counts sessions. */
export interface Run {
  id: string;
  from: GpsTime | null;
  to: GpsTime | null;
  state: 'running' | 'done' | 'cancelled';
  total: number;
  done: number;
  failed: number;
  createdAt: Date;
  finishedAt: Date | null;
}

export interface FailedTask {
  id: string;
  kind: string;
  start: GpsTime;
  subject: string;
  /** Where the subject is a file. */
  fileName: string | null;
  reason: string;
  attempts: number;
  failedAt: Date;
}

const MOST_LISTED = 1000;

const RUNS = `
  SELECT r.id, from_time AS from, to_time AS to, total, owed.failed,
    GREATEST(0, total - skipped - owed.sessions) AS done, r.created_at AS "createdAt",
    finished_at AS "finishedAt",
    CASE WHEN cancelled THEN 'cancelled' WHEN finished_at IS NULL THEN 'running' ELSE 'done' END AS state
  FROM runs r CROSS JOIN LATERAL (
    SELECT count(DISTINCT start_time)::int AS sessions,
      (count(DISTINCT start_time) FILTER (WHERE failed_at IS NOT NULL))::int AS failed
    FROM tasks t
    WHERE t.network_id = r.network_id AND kind IN ('session', 'solution') AND r.id = ANY(run_ids)) owed
  WHERE r.network_id = $1::uuid AND ($2::text IS NULL OR r.id::text = $2)
  ORDER BY r.created_at DESC LIMIT ${MOST_LISTED}`;

/** Sessions whose product has been replaced are finished, so that no session is left half old. */
const CANCEL = `
  WITH spared AS (
    DELETE FROM tasks
    WHERE network_id = $1::uuid AND kind IN ('file', 'session') AND run_ids = ARRAY[$2::uuid]
      AND priority = ${Priority.reprocessing}
    RETURNING kind)
  UPDATE runs SET cancelled = true, finished_at = now(),
    skipped = (SELECT count(*) FROM spared WHERE kind = 'session')
  WHERE id = $2::uuid`;

/** What users see and steer of the owed work: reprocessing runs and failures. */
export class RunRepository {
  constructor(private readonly sql: Sql) {}

  async add(
    networkId: string,
    run: { from?: GpsTime; to?: GpsTime; total: number },
  ): Promise<string> {
    const id = randomUUID();
    await this.sql.run(
      'INSERT INTO runs (id, network_id, from_time, to_time, total) VALUES ($1, $2, $3, $4, $5)',
      [id, networkId, run.from ?? null, run.to ?? null, run.total],
    );
    return id;
  }

  /** One run or all, newest first. */
  list(networkId: string, id?: string): Promise<Run[]> {
    return this.sql.rows<Run>(RUNS, [networkId, id ?? null]);
  }

  async cancel(networkId: string, id: string): Promise<void> {
    await this.sql.run(CANCEL, [networkId, id]);
  }

  failedTasks(networkId: string): Promise<FailedTask[]> {
    return this.sql.rows<FailedTask>(
      `SELECT t.id::text, kind, start_time AS start, subject, t.error AS reason, attempts,
         failed_at AS "failedAt",
         CASE WHEN kind = 'file' THEN (SELECT name FROM files WHERE id = subject::uuid) END AS "fileName"
       FROM tasks t WHERE network_id = $1::uuid AND failed_at IS NOT NULL
       ORDER BY t.id LIMIT ${MOST_LISTED}`,
      [networkId],
    );
  }
}
