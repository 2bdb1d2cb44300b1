import { type Sql, storableText, toJson } from './sql';

/** The channel on which every change of the owed work is announced, when it commits. */
export const TASK_CHANNEL = 'groundshift_tasks';

/** Lower goes first. */
export const Priority = {
  fresh: 0,
  /** History that a changed table or calibration has put out of date. */
  backlog: 1,
  reprocessing: 2,
} as const;

export interface OwedTask {
  kind: string;
  /** The start of its session or day. Default 0. */
  start?: number;
  /** The id of its file, station or series. Default: empty. */
  subject?: string;
}

export interface Terms {
  /** Default: fresh. */
  priority?: number;
  /** Owing it again before it is due puts it off again. Default 0. */
  dueInS?: number;
  /** Instead of now: a cause's `dueAt`, for its consequences to keep their place in the burst. */
  dueAt?: string;
  runIds?: string[];
  traceparent?: string;
}

export interface Task extends Required<OwedTask> {
  id: string;
  priority: number;
  runIds: string[];
  traceparent: string | null;
  dueAt: string;
  /** How often it has ended in an error. */
  errors: number;
  /** Whether it has been owed again since its job started, so that its result is out of date. */
  owedAgain: boolean;
}

const TASK = `id::text, kind, start_time AS start, subject, priority, run_ids::text[] AS "runIds",
  traceparent, due_at::text AS "dueAt", errors, again_priority IS NOT NULL AS "owedAgain"`;

/** A task that is owed already is owed once. One that had failed gets a new chance. */
const OWE = `
  INSERT INTO tasks AS t (network_id, kind, start_time, subject, priority, due_at, run_ids, traceparent)
  SELECT DISTINCT $1::uuid, kind, COALESCE(start, 0), COALESCE(subject, ''), $3::int,
    COALESCE($7::timestamptz, statement_timestamp()) + make_interval(secs => $4::float8),
    ARRAY(SELECT jsonb_array_elements_text($5::jsonb)::uuid), $6::text
  FROM jsonb_to_recordset($2::jsonb) AS owed(kind text, start float8, subject text)
  ON CONFLICT (network_id, kind, start_time, subject) DO UPDATE SET
    priority = LEAST(t.priority, excluded.priority),
    again_priority = LEAST(t.again_priority, excluded.priority),
    due_at = CASE WHEN excluded.priority <= t.priority THEN GREATEST(excluded.due_at, t.due_at)
      ELSE t.due_at END,
    run_ids = ARRAY(SELECT DISTINCT unnest(t.run_ids || excluded.run_ids)),
    traceparent = COALESCE(excluded.traceparent, t.traceparent),
    attempts = 0, errors = 0, error = NULL, failed_at = NULL`;

const UNLEASED = 'job_id = NULL, lease_ends_at = NULL';
const LONGEST_ERROR = 2000;

/** The ledger of owed work, as its causes and its workers write it: under the network's lock. */
export class TaskRepository {
  constructor(private readonly sql: Sql) {}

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
    ]);
    await this.announce();
  }

  /** Begins an attempt at the tasks that a job still carries: none if its lease has ended. */
  start(networkId: string, jobId: string, leaseS: number): Promise<Task[]> {
    return this.sql.rows<Task>(
      `WITH network AS (SELECT id FROM networks WHERE id = $1::uuid FOR NO KEY UPDATE)
       UPDATE tasks SET attempts = attempts + 1, again_priority = NULL,
         lease_ends_at = now() + make_interval(secs => $3::float8)
       WHERE job_id = $2::uuid AND network_id = (SELECT id FROM network)
       RETURNING ${TASK}`,
      [networkId, jobId, leaseS],
    );
  }

  /** Those of the tasks that the job still carries, locked until the transaction ends. */
  carried(jobId: string, ids: string[]): Promise<Task[]> {
    return this.sql.rows<Task>(
      `SELECT ${TASK} FROM tasks WHERE job_id = $1::uuid AND id = ANY($2::bigint[]) FOR UPDATE`,
      [jobId, ids],
    );
  }

  /** Strikes off tasks whose result is stored. One that was owed again is owed as its new reason asks. */
  async finish(ids: string[]): Promise<void> {
    await this.sql.run(
      `WITH done AS (DELETE FROM tasks WHERE id = ANY($1::bigint[]) AND again_priority IS NULL),
       again AS (
         UPDATE tasks SET ${UNLEASED}, attempts = 0, priority = again_priority
         WHERE id = ANY($1::bigint[]) AND again_priority IS NOT NULL)
       SELECT pg_notify($2, '')`,
      [ids, TASK_CHANNEL],
    );
  }

  /** Hands back tasks that are still to be done, through no fault of their own. */
  async release(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.sql.run(`UPDATE tasks SET ${UNLEASED}, attempts = 0 WHERE id = ANY($1::bigint[])`, [
      ids,
    ]);
  }

  /** Without `retryInS` the task has failed, until someone retries it or owes it again. */
  async recordError(id: string, error: string, retryInS?: number): Promise<void> {
    await this.sql.run(
      `UPDATE tasks SET ${UNLEASED}, errors = errors + 1, error = $2,
         due_at = now() + make_interval(secs => COALESCE($3::float8, 0)),
         failed_at = CASE WHEN $3::float8 IS NULL THEN now() END
       WHERE id = $1::bigint`,
      [id, storableText(error.slice(0, LONGEST_ERROR)), retryInS ?? null],
    );
    await this.announce();
  }

  /** One failed task of a network, or all. Resolves to their number. */
  async retry(networkId: string, id?: string): Promise<number> {
    const retried = await this.sql.run(
      `UPDATE tasks SET failed_at = NULL, error = NULL, errors = 0, attempts = 0, due_at = now()
       WHERE network_id = $1::uuid AND failed_at IS NOT NULL AND ($2::text IS NULL OR id::text = $2)`,
      [networkId, id ?? null],
    );
    await this.announce();
    return retried;
  }

  /** Forgets work that has lost its point: all of some kinds, or that on one subject. */
  async drop(networkId: string, kinds: string[], subject?: string): Promise<void> {
    await this.sql.run(
      `DELETE FROM tasks
       WHERE network_id = $1::uuid AND kind = ANY($2::text[]) AND ($3::text IS NULL OR subject = $3)`,
      [networkId, kinds, subject ?? null],
    );
  }

  /** Stamps the runs that no task is waited for any more. */
  async closeRuns(networkId?: string): Promise<void> {
    await this.sql.run(
      `UPDATE runs r SET finished_at = now()
       WHERE finished_at IS NULL AND ($1::uuid IS NULL OR network_id = $1::uuid) AND NOT EXISTS (
         SELECT 1 FROM tasks t
         WHERE t.network_id = r.network_id AND t.failed_at IS NULL AND r.id = ANY(t.run_ids))`,
      [networkId ?? null],
    );
  }

  async announce(): Promise<void> {
    await this.sql.run(`NOTIFY ${TASK_CHANNEL}`);
  }
}
