import { randomUUID } from 'node:crypto';
import type { Notice } from '@groundshift/alarms';
import { type Sql, storableText, toJson } from '../sql';
import type { TaskRepository } from '../task.repository';

export interface StoredDelivery {
  id: string;
  /** Rises in the order of writing. */
  rank: string;
  channelId: string;
  channelName: string;
  alarmId: string | null;
  notice: Notice;
  state: 'pending' | 'delivered' | 'failed';
  attempts: number;
  error: string | null;
  createdAt: Date;
  nextAttemptAt: Date | null;
  deliveredAt: Date | null;
}

export interface DeliveryFilter {
  id?: string;
  channelId?: string;
  alarmId?: string;
  state?: StoredDelivery['state'];
  beforeRank?: string;
  limit?: number;
}

export interface Attempt {
  id: string;
  state: StoredDelivery['state'];
  error?: string;
  /** For one that stays pending. */
  retryInS?: number;
}

const LONGEST_ERROR = 500;

const DELIVERY = `d.id::text, d.rank::text, c.id::text AS "channelId", c.settings->>'name' AS "channelName",
  d.alarm_id::text AS "alarmId", d.notice, d.state, d.attempts, d.error, d.created_at AS "createdAt",
  d.next_attempt_at AS "nextAttemptAt", d.delivered_at AS "deliveredAt"`;

/** A notice waits for the earlier ones of its alarm, so that "cleared" never overtakes "opened". */
const NEXT_IN_LINE = `d.state = 'pending' AND NOT EXISTS (
  SELECT 1 FROM deliveries e
  WHERE e.alarm_id = d.alarm_id AND e.channel_id = d.channel_id AND e.state = 'pending' AND e.rank < d.rank)`;

/** The outbox. Each channel with pending deliveries has one `deliver` task. Write under the lock. */
export class DeliveryRepository {
  constructor(
    private readonly sql: Sql,
    private readonly tasks: TaskRepository,
  ) {}

  /** Newest first. */
  list(networkId: string, filter: DeliveryFilter): Promise<StoredDelivery[]> {
    const { id, channelId, alarmId, state, beforeRank, limit } = filter;
    return this.sql.rows(
      `SELECT ${DELIVERY} FROM deliveries d JOIN channels c ON c.id = d.channel_id
       WHERE c.network_id = $1::uuid AND ($2::uuid IS NULL OR d.id = $2)
         AND ($3::uuid IS NULL OR c.id = $3) AND ($4::uuid IS NULL OR d.alarm_id = $4)
         AND ($5::text IS NULL OR d.state = $5) AND ($6::bigint IS NULL OR d.rank < $6)
       ORDER BY d.rank DESC LIMIT $7`,
      [networkId, ...[id, channelId, alarmId, state, beforeRank, limit].map((one) => one ?? null)],
    );
  }

  /** Resolves to their ids. */
  async add(
    networkId: string,
    notices: { channelId: string; notice: Notice }[],
  ): Promise<string[]> {
    if (notices.length === 0) return [];
    const rows = notices.map((one) => ({
      ...one,
      id: randomUUID(),
      alarmId: one.notice.alarm?.id,
    }));
    await this.sql.run(
      `INSERT INTO deliveries (id, channel_id, alarm_id, notice, state, next_attempt_at)
       SELECT *, 'pending', now() FROM jsonb_to_recordset($1::jsonb)
         AS d(id uuid, "channelId" uuid, "alarmId" uuid, notice jsonb)`,
      [toJson(rows)],
    );
    for (const id of new Set(rows.map(({ channelId }) => channelId)))
      await this.schedule(networkId, id);
    return rows.map(({ id }) => id);
  }

  /** Oldest first. */
  due(channelId: string, most: number): Promise<StoredDelivery[]> {
    return this.sql.rows(
      `SELECT ${DELIVERY} FROM deliveries d JOIN channels c ON c.id = d.channel_id
       WHERE c.id = $1::uuid AND ${NEXT_IN_LINE} AND d.next_attempt_at <= now() + interval '10 ms'
       ORDER BY d.next_attempt_at, d.rank LIMIT $2`,
      [channelId, most],
    );
  }

  /** Needs no lock: only the holder of the channel's task makes attempts. */
  async record(attempts: Attempt[]): Promise<void> {
    const rows = attempts.map((attempt) => ({
      ...attempt,
      error: attempt.error && storableText(attempt.error.slice(0, LONGEST_ERROR)),
    }));
    await this.sql.run(
      `UPDATE deliveries d SET state = a.state, error = a.error, attempts = attempts + 1,
         next_attempt_at = now() + make_interval(secs => a."retryInS"),
         delivered_at = CASE WHEN a.state = 'delivered' THEN now() END
       FROM jsonb_to_recordset($1::jsonb) AS a(id uuid, state text, error text, "retryInS" float8)
       WHERE d.id = a.id AND d.state <> 'delivered'`,
      [toJson(rows)],
    );
  }

  /** Tries one undelivered notice again at once, or else all that are pending. */
  async retry(networkId: string, channelId: string, id?: string): Promise<void> {
    await this.sql.run(
      `UPDATE deliveries SET attempts = CASE WHEN state = 'failed' THEN 0 ELSE attempts END,
         state = 'pending', next_attempt_at = now()
       WHERE channel_id = $1::uuid AND state <> 'delivered'
         AND COALESCE(id = $2::uuid, state = 'pending')`,
      [channelId, id ?? null],
    );
    await this.schedule(networkId, channelId);
  }

  /** Owes the channel's task for the time of its next attempt, if there is one to make. */
  async schedule(networkId: string, channelId: string): Promise<void> {
    const [{ waitS }] = await this.sql.rows<{ waitS: number | null }>(
      `SELECT extract(epoch FROM min(next_attempt_at) - clock_timestamp())::float8 AS "waitS"
       FROM deliveries d WHERE channel_id = $1::uuid AND ${NEXT_IN_LINE}`,
      [channelId],
    );
    if (waitS === null) return;
    await this.tasks.owe(networkId, [{ kind: 'deliver', subject: channelId }], {
      dueInS: Math.max(waitS, 0),
    });
  }
}
