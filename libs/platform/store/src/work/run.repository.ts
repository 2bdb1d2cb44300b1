import type { GpsTime } from '@groundshift/geodesy';
import { Repository } from '../connection/repository';
import { query } from '../connection/statement';
import { isUuid } from '../connection/values';
import { type OwedTask, WHOLE_PAYLOAD } from './task-payloads';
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

interface Failure {
  id: string;
  start: GpsTime;
  /** For a task that reads a file. */
  fileName: string | null;
  reason: string;
  attempts: number;
  failedAt: Date;
}

export type FailedTask = Failure & OwedTask;

const MOST_LISTED = 1000;

const SESSIONS_LEFT = query<{ runId: string; sessions: number; failed: number }>(
  `SELECT run_id AS "runId", count(DISTINCT start_time)::int AS sessions,
     (count(DISTINCT start_time) FILTER (WHERE failed_at IS NOT NULL))::int AS failed
   FROM tasks, unnest(run_ids) AS run_id
   WHERE network_id = $1::uuid AND kind IN ('session', 'solution') GROUP BY run_id`,
  { runId: 'string', sessions: 'number', failed: 'number' },
);

const FAILED_TASKS = query<FailedTask>(
  `SELECT t.id::text, kind, start_time AS start, ${WHOLE_PAYLOAD} AS payload, t.error AS reason, attempts,
     failed_at AS "failedAt", (SELECT name FROM files WHERE id = (payload->>'fileId')::uuid) AS "fileName"
   FROM tasks t WHERE network_id = $1::uuid AND failed_at IS NOT NULL
   ORDER BY t.id LIMIT ${MOST_LISTED}`,
  {
    id: 'string',
    kind: 'string',
    start: 'number',
    payload: 'json',
    reason: 'string',
    attempts: 'number',
    failedAt: 'date',
    fileName: 'string',
  },
);

/** What users see and steer of the owed work: reprocessing runs and failures. */
export class RunRepository extends Repository {
  async add(
    networkId: string,
    run: { from?: GpsTime; to?: GpsTime; total: number },
  ): Promise<string> {
    return (await this.prisma.run.create({ data: { networkId, ...run }, select: { id: true } })).id;
  }

  /** One run or all, newest first. */
  async list(networkId: string, id?: string): Promise<Run[]> {
    if (id !== undefined && !isUuid(id)) return [];
    const runs = await this.prisma.run.findMany({
      where: { networkId, id },
      omit: { networkId: true },
      orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
      take: MOST_LISTED,
    });
    // Read second, so that a run which is seen as finished has nothing left but its failures.
    const left = await this.sql.rows(SESSIONS_LEFT, [networkId]);
    return runs.map(({ skipped, cancelled, ...run }) => {
      const { sessions = 0, failed = 0 } = left.find(({ runId }) => runId === run.id) ?? {};
      const state = cancelled ? 'cancelled' : run.finishedAt ? 'done' : 'running';
      return { ...run, state, failed, done: Math.max(0, run.total - skipped - sessions) };
    });
  }

  /** A session whose product has been replaced is still finished, so that none is left half old. */
  async cancel(networkId: string, id: string): Promise<void> {
    const onlyForRun = { networkId, runIds: { equals: [id] }, priority: Priority.reprocessing };
    await this.prisma.task.deleteMany({ where: { ...onlyForRun, kind: 'file' } });
    const { count } = await this.prisma.task.deleteMany({
      where: { ...onlyForRun, kind: 'session' },
    });
    await this.prisma.run.updateMany({
      where: { id },
      data: { cancelled: true, finishedAt: new Date(), skipped: count },
    });
  }

  failedTasks(networkId: string): Promise<FailedTask[]> {
    return this.sql.rows(FAILED_TASKS, [networkId]);
  }
}
