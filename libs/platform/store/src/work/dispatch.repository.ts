import { HOUR_S } from '@groundshift/geodesy';
import { SURROUNDING_SESSIONS } from '@groundshift/solutions';
import { Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { toJson } from '../connection/values';
import type { TaskKind } from './task-payloads';
import { Priority } from './task.repository';

/** When the tasks of one kind may start. They never wait for less urgent or failed work. */
export interface Readiness {
  kind: TaskKind;
  /** Kinds to let finish if they were due no later than the task: the rest of its burst. */
  afterEarlier: readonly TaskKind[];
  /** Kinds to let finish whenever they are due. */
  afterAny: readonly TaskKind[];
  /** A kind to let finish for the task's own session and those around it. */
  afterInSession?: TaskKind;
  /** The task waits until no file has come for this long, but at most `MOST_QUIETS` times as long. */
  quietS: number;
  /** The most to return for each network and priority. */
  most: number;
}

export interface ReadyTask {
  id: string;
  tenantId: string;
  networkId: string;
  kind: TaskKind;
  start: number;
  priority: number;
  attempts: number;
  traceparent: string | null;
}

export interface TaskCount {
  kind: TaskKind;
  /** `held`: not due yet. */
  state: 'waiting' | 'held' | 'active' | 'failed';
  tasks: number;
  oldestAgeS: number;
}

/** A network whose files never pause must be solved all the same. */
const MOST_QUIETS = 15;

const SURROUNDING_S_PER_HOUR = SURROUNDING_SESSIONS * HOUR_S;

/** Every step is the head of an index, so its cost does not grow with a backlog. Newest data first. */
const READY = query<ReadyTask>(
  `
  SELECT t.id::text, n.tenant_id AS "tenantId", n.id AS "networkId", k.kind, t.start_time AS start,
    p.priority, t.attempts, t.traceparent
  FROM networks n
  CROSS JOIN jsonb_to_recordset($1::jsonb)
    AS k(kind text, "afterEarlier" text[], "afterAny" text[], "afterInSession" text, "quietS" float8,
      most int)
  CROSS JOIN generate_series(${Priority.fresh}, ${Priority.reprocessing}) AS p(priority)
  CROSS JOIN LATERAL (
    SELECT * FROM tasks t
    WHERE t.network_id = n.id AND t.kind = k.kind AND t.priority = p.priority
      AND t.job_id IS NULL AND t.failed_at IS NULL AND t.due_at <= now()
      AND (k."quietS" = 0 OR t.due_at < now() - make_interval(secs => k."quietS" * ${MOST_QUIETS})
        OR NOT EXISTS (SELECT 1 FROM files
          WHERE network_id = n.id AND received_at > now() - make_interval(secs => k."quietS")))
      AND t.due_at < (
        SELECT COALESCE(min(CASE WHEN w.kind = ANY(k."afterAny") THEN '-infinity' ELSE u.due_at END), 'infinity')
        FROM unnest(k."afterEarlier" || k."afterAny") AS w(kind)
        CROSS JOIN generate_series(${Priority.fresh}, p.priority) AS q(priority)
        CROSS JOIN LATERAL (
          SELECT due_at FROM tasks
          WHERE network_id = n.id AND kind = w.kind AND priority = q.priority AND failed_at IS NULL
          ORDER BY due_at LIMIT 1) u)
      AND (k."afterInSession" IS NULL OR NOT EXISTS (
        SELECT 1 FROM tasks u
        WHERE u.network_id = n.id AND u.kind = k."afterInSession" 
          AND u.start_time BETWEEN t.start_time - n.session_hours * ${SURROUNDING_S_PER_HOUR}
            AND t.start_time + n.session_hours * ${SURROUNDING_S_PER_HOUR}
          AND u.priority <= p.priority AND u.failed_at IS NULL OFFSET 0))
    ORDER BY t.start_time DESC, t.id LIMIT k.most) t
  WHERE (SELECT true FROM tasks WHERE network_id = n.id LIMIT 1)`,
  {
    id: 'string',
    tenantId: 'string',
    networkId: 'string',
    kind: 'string',
    start: 'number',
    priority: 'number',
    attempts: 'number',
    traceparent: 'string',
  },
);

const LEASE =
  command(`UPDATE tasks SET job_id = $2::uuid, lease_ends_at = now() + make_interval(secs => $3::float8)
       WHERE id IN (
         SELECT id FROM tasks WHERE id = ANY($1::bigint[]) AND job_id IS NULL AND failed_at IS NULL
         FOR UPDATE SKIP LOCKED)`);

const EXTEND_LEASES =
  command(`UPDATE tasks SET lease_ends_at = now() + make_interval(secs => $2::float8)
       WHERE id IN (SELECT id FROM tasks WHERE job_id = ANY($1::uuid[]) FOR UPDATE SKIP LOCKED)`);

const RECLAIM = command(`UPDATE tasks SET job_id = NULL, lease_ends_at = NULL,
         failed_at = CASE WHEN attempts >= $1::int THEN now() END,
         error = CASE WHEN attempts >= $1::int
           THEN 'Its worker died ' || attempts || ' times. It may need more memory.' ELSE error END
       WHERE id IN (
         SELECT id FROM tasks
         WHERE lease_ends_at < CASE WHEN $2::boolean THEN 'infinity' ELSE now() END
         FOR UPDATE SKIP LOCKED)`);

const COUNTS = query<TaskCount>(
  `SELECT kind, count(*)::int AS tasks,
         extract(epoch FROM now() - min(created_at))::float8 AS "oldestAgeS",
         CASE WHEN failed_at IS NOT NULL THEN 'failed' WHEN job_id IS NOT NULL THEN 'active'
           WHEN due_at > now() THEN 'held' ELSE 'waiting' END AS state
       FROM tasks WHERE $1::uuid IS NULL OR network_id = $1::uuid GROUP BY kind, state`,
  { kind: 'string', tasks: 'number', oldestAgeS: 'number', state: 'string' },
);

const HAND_BACK = command(`
  UPDATE tasks SET job_id = NULL, lease_ends_at = NULL, attempts = 0,
    due_at = GREATEST(due_at, now() + make_interval(secs => $2::float8))
  WHERE id IN (SELECT id FROM tasks WHERE job_id = ANY($1::uuid[]) FOR UPDATE SKIP LOCKED)`);

/** The tasks of all networks, as dispatchers read and lease them. */
export class DispatchRepository extends Repository {
  ready(kinds: Readiness[]): Promise<ReadyTask[]> {
    return this.sql.rows(READY, [toJson(kinds)]);
  }

  /** Gives tasks to a job. Resolves to how many no other dispatcher had taken. */
  lease(ids: string[], jobId: string, leaseS: number): Promise<number> {
    return this.sql.run(LEASE, [ids, jobId, leaseS]);
  }

  async extendLeases(jobIds: string[], leaseS: number): Promise<void> {
    await this.sql.run(EXTEND_LEASES, [jobIds, leaseS]);
  }

  /** Frees the tasks of jobs that an outage has cut short. It counts as no attempt, and needs no lock. */
  async handBack(jobIds: string[], pauseS: number): Promise<void> {
    await this.sql.run(HAND_BACK, [jobIds, pauseS]);
  }

  /** Takes tasks back from jobs that were lost or whose worker died. Resolves to their number. */
  reclaim(mostAttempts: number, { evenUnexpired = false } = {}): Promise<number> {
    return this.sql.run(RECLAIM, [mostAttempts, evenUnexpired]);
  }

  /** Of one network, or of all. */
  counts(networkId?: string): Promise<TaskCount[]> {
    return this.sql.rows(COUNTS, [networkId ?? null]);
  }
}
