import { Repository } from '../connection/repository';
import { type Columns, command, query } from '../connection/statement';
import { storableText, toJson } from '../connection/values';
import { type OwedTask, type TaskKind, type TaskPayloads, WHOLE_PAYLOAD } from './task-payloads';

/** The channel on which every change of the owed work is announced, when it commits. */
export const TASK_CHANNEL = 'groundshift_tasks';

/** Lower goes first. */
export const Priority = {
  fresh: 0,
  /** History that a changed table or calibration has put out of date. */
  backlog: 1,
  reprocessing: 2,
} as const;

export interface Terms {
  /** Default: fresh. */
  priority?: number;
  /** The delay before it may start. Owing it again starts the delay anew. Default 0. */
  dueInS?: number;
  /** The moment from which the delay counts. A cause's `dueAt` keeps its consequences ahead of later work. Default: now. */
  dueAt?: string;
  /** Whether the delay replaces a longer one that the task already has. Default false. */
  hastens?: boolean;
  runIds?: string[];
  traceparent?: string;
}

export interface Task<Kind extends TaskKind = TaskKind> {
  id: string;
  kind: Kind;
  payload: TaskPayloads[Kind];
  /** The payload's, or 0 if it has none. */
  start: number;
  priority: number;
  runIds: string[];
  traceparent: string | null;
  dueAt: string;
  /** How often it has ended in an error. */
  errors: number;
  /** Whether it has been owed again since its job started, so that its result is out of date. */
  owedAgain: boolean;
}

const TASK = `id::text, kind, start_time AS start, ${WHOLE_PAYLOAD} AS payload, priority,
  run_ids::text[] AS "runIds",
  traceparent, due_at::text AS "dueAt", errors, again_priority IS NOT NULL AS "owedAgain"`;

const TASK_COLUMNS: Columns<Task> = {
  id: 'string',
  kind: 'string',
  start: 'number',
  payload: 'json',
  priority: 'number',
  runIds: 'strings',
  traceparent: 'string',
  dueAt: 'string',
  errors: 'number',
  owedAgain: 'boolean',
};

/** Owing a task that is in the table already adds no row. If it had failed, it is tried again. */
const OWE = command(`
  INSERT INTO tasks AS t (network_id, kind, start_time, payload, priority, due_at, run_ids, traceparent)
  SELECT DISTINCT $1::uuid, kind, COALESCE((payload->'start')::float8, 0), payload - 'start', $3::int,
    COALESCE($7::timestamptz, statement_timestamp()) + make_interval(secs => $4::float8),
    ARRAY(SELECT jsonb_array_elements_text($5::jsonb)::uuid), $6::text
  FROM jsonb_to_recordset($2::jsonb) AS owed(kind text, payload jsonb)
  ON CONFLICT (network_id, kind, start_time, payload) DO UPDATE SET
    priority = LEAST(t.priority, excluded.priority),
    again_priority = LEAST(t.again_priority, excluded.priority),
    due_at = CASE WHEN $8::boolean THEN excluded.due_at
      WHEN excluded.priority <= t.priority THEN GREATEST(excluded.due_at, t.due_at)
      ELSE t.due_at END,
    run_ids = ARRAY(SELECT DISTINCT unnest(t.run_ids || excluded.run_ids)),
    traceparent = COALESCE(excluded.traceparent, t.traceparent),
    attempts = 0, errors = 0, error = NULL, failed_at = NULL`);

const UNLEASED = 'job_id = NULL, lease_ends_at = NULL';
const LONGEST_ERROR = 2000;

const START = query<Task>(
  `WITH network AS (SELECT id FROM networks WHERE id = $1::uuid FOR NO KEY UPDATE)
       UPDATE tasks SET attempts = attempts + 1, again_priority = NULL,
         lease_ends_at = now() + make_interval(secs => $3::float8)
       WHERE job_id = $2::uuid AND network_id = (SELECT id FROM network)
       RETURNING ${TASK}`,
  TASK_COLUMNS,
);

const CARRIED = query<Task>(
  `SELECT ${TASK} FROM tasks WHERE job_id = $1::uuid AND id = ANY($2::bigint[]) FOR UPDATE`,
  TASK_COLUMNS,
);

const FINISH =
  command(`WITH done AS (DELETE FROM tasks WHERE id = ANY($1::bigint[]) AND again_priority IS NULL),
       again AS (
         UPDATE tasks SET ${UNLEASED}, attempts = 0, priority = again_priority
         WHERE id = ANY($1::bigint[]) AND again_priority IS NOT NULL)
       SELECT FROM pg_notify($2, '')`);

const RELEASE = command(`UPDATE tasks SET ${UNLEASED}, attempts = 0 WHERE id = ANY($1::bigint[])`);

const RECORD_ERROR = command(`UPDATE tasks SET ${UNLEASED}, errors = errors + 1, error = $2,
         due_at = now() + make_interval(secs => COALESCE($3::float8, 0)),
         failed_at = CASE WHEN $3::float8 IS NULL THEN now() END
       WHERE id = $1::bigint`);

const RETRY =
  command(`UPDATE tasks SET failed_at = NULL, error = NULL, errors = 0, attempts = 0, due_at = now()
       WHERE network_id = $1::uuid AND failed_at IS NOT NULL AND ($2::text IS NULL OR id::text = $2)`);

const CLOSE_RUNS = command(`UPDATE runs SET finished_at = now() WHERE id IN (
     SELECT id FROM runs r
     WHERE finished_at IS NULL AND ($1::uuid IS NULL OR network_id = $1::uuid) AND NOT EXISTS (
         SELECT 1 FROM tasks t
         WHERE t.network_id = r.network_id AND t.failed_at IS NULL AND r.id = ANY(t.run_ids))
     FOR UPDATE SKIP LOCKED)`);

const ANNOUNCE = command(`NOTIFY ${TASK_CHANNEL}`);

/** The tasks of one network. Write under the network's lock. */
export class TaskRepository extends Repository {
  async owe(networkId: string, tasks: OwedTask[], terms: Terms = {}): Promise<void> {
    if (tasks.length === 0) return;
    const { priority = Priority.fresh, dueInS = 0, runIds = [], traceparent = null } = terms;
    await this.sql.run(OWE, [
      networkId,
      toJson(tasks),
      priority,
      dueInS,
      toJson(runIds),
      traceparent,
      terms.dueAt ?? null,
      terms.hastens ?? false,
    ]);
    await this.announce();
  }

  /** Begins an attempt at the tasks that a job still carries: none if its lease has ended. */
  start(networkId: string, jobId: string, leaseS: number): Promise<Task[]> {
    return this.sql.rows(START, [networkId, jobId, leaseS]);
  }

  /** Those of the tasks that the job still carries, locked until the transaction ends. */
  carried(jobId: string, ids: string[]): Promise<Task[]> {
    return this.sql.rows(CARRIED, [jobId, ids]);
  }

  /** Deletes tasks whose result is stored. A task that was owed again meanwhile stays, at its new priority. */
  async finish(ids: string[]): Promise<void> {
    await this.sql.run(FINISH, [ids, TASK_CHANNEL]);
  }

  /** Hands back tasks that are still to be done, through no fault of their own. */
  async release(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.sql.run(RELEASE, [ids]);
  }

  /** Without `retryInS` the task has failed, until someone retries it or owes it again. */
  async recordError(id: string, error: string, retryInS?: number): Promise<void> {
    await this.sql.run(RECORD_ERROR, [
      id,
      storableText(error.slice(0, LONGEST_ERROR)),
      retryInS ?? null,
    ]);
    await this.announce();
  }

  /** One failed task of a network, or all. Resolves to their number. */
  async retry(networkId: string, id?: string): Promise<number> {
    const retried = await this.sql.run(RETRY, [networkId, id ?? null]);
    await this.announce();
    return retried;
  }

  /** Forgets all of a network's tasks of some kinds. */
  async drop(networkId: string, kinds: TaskKind[]): Promise<void> {
    await this.prisma.task.deleteMany({ where: { networkId, kind: { in: kinds } } });
  }

  /** Forgets the reading of a file that is being deleted. */
  async dropReading(networkId: string, fileId: string): Promise<void> {
    await this.prisma.task.deleteMany({
      where: { networkId, kind: 'file', start: 0, payload: { equals: { fileId } } },
    });
  }

  /** Marks as finished the runs that have no task left but failed ones. */
  async closeRuns(networkId?: string): Promise<void> {
    await this.sql.run(CLOSE_RUNS, [networkId ?? null]);
  }

  async announce(): Promise<void> {
    await this.sql.run(ANNOUNCE);
  }
}
