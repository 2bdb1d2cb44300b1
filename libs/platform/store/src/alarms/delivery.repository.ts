import { randomUUID } from 'node:crypto';
import type { Notice } from '@groundshift/alarms';
import { type Database, Repository } from '../connection/repository';
import { command, query } from '../connection/statement';
import { fromJson, storableText, toJson } from '../connection/values';
import type { Prisma } from '../generated/client';
import { task } from '../work/task-payloads';
import type { TaskRepository } from '../work/task.repository';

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

/** A notice waits for the earlier ones of its alarm, so that "cleared" never overtakes "opened". */
const NEXT_IN_LINE = `d.state = 'pending' AND NOT EXISTS (
  SELECT 1 FROM deliveries e
  WHERE e.alarm_id = d.alarm_id AND e.channel_id = d.channel_id AND e.state = 'pending' AND e.rank < d.rank)`;

/**
 * When a notice that is next in line is due. One that waits behind it has a time only while it is
 * new or newly retried, and then calls for an attempt at once.
 */
const DUE_AT = `LEAST(COALESCE(d.next_attempt_at, now()), (
  SELECT min(e.next_attempt_at) FROM deliveries e
  WHERE e.alarm_id = d.alarm_id AND e.channel_id = d.channel_id AND e.state = 'pending' AND e.rank > d.rank))`;

const ADD =
  command(`INSERT INTO deliveries (id, channel_id, alarm_id, notice, state, next_attempt_at)
       SELECT *, 'pending', now() FROM jsonb_to_recordset($1::jsonb)
         AS d(id uuid, "channelId" uuid, "alarmId" uuid, notice jsonb)`);

const DUE = query<{ id: string }>(
  `WITH due AS (
     SELECT id, alarm_id, rank, ${DUE_AT} AS due_at FROM deliveries d
     WHERE channel_id = $1::uuid AND ${NEXT_IN_LINE} AND ${DUE_AT} <= now() + interval '10 ms'
     ORDER BY attempts > 0, due_at, d.rank LIMIT $2),
   waiting AS (
     UPDATE deliveries d SET next_attempt_at = NULL FROM due
     WHERE d.channel_id = $1::uuid AND d.alarm_id = due.alarm_id AND d.rank > due.rank AND d.state = 'pending')
   SELECT id FROM due`,
  { id: 'string' },
);

const RECORD =
  command(`UPDATE deliveries d SET state = a.state, error = a.error, attempts = attempts + 1,
         next_attempt_at = now() + make_interval(secs => a."retryInS"),
         delivered_at = CASE WHEN a.state = 'delivered' THEN now() END
       FROM jsonb_to_recordset($1::jsonb) AS a(id uuid, state text, error text, "retryInS" float8)
       WHERE d.id = a.id AND d.state <> 'delivered'`);

const RETRY =
  command(`UPDATE deliveries SET attempts = CASE WHEN state = 'failed' THEN 0 ELSE attempts END,
         state = 'pending', next_attempt_at = now()
       WHERE channel_id = $1::uuid AND state <> 'delivered'
         AND COALESCE(id = $2::uuid, state = 'pending')`);

const NEXT_ATTEMPT = query<{ waitS: number | null }>(
  `SELECT extract(epoch FROM min(${DUE_AT}) - clock_timestamp())::float8 AS "waitS"
       FROM deliveries d WHERE channel_id = $1::uuid AND ${NEXT_IN_LINE}`,
  { waitS: 'number' },
);

const FAILING = query<{ count: number; error: string | null }>(
  `SELECT count(*)::int AS count, (array_agg(d.error ORDER BY d.rank DESC))[1] AS error
   FROM channels c JOIN deliveries d ON d.channel_id = c.id
   WHERE c.network_id = $1::uuid AND (c.settings->'enabled')::boolean AND d.state IN ('pending', 'failed')
     AND d.error IS NOT NULL AND (d.state = 'pending' OR NOT EXISTS (
       SELECT 1 FROM deliveries e WHERE e.channel_id = c.id AND e.rank > d.rank AND e.state = 'delivered'))`,
  { count: 'number', error: 'string' },
);

/** The outbox. Each channel with pending deliveries has one `deliver` task. Write under the lock. */
export class DeliveryRepository extends Repository {
  constructor(
    database: Database,
    private readonly tasks: TaskRepository,
  ) {
    super(database);
  }

  /** Newest first. */
  list(networkId: string, filter: DeliveryFilter): Promise<StoredDelivery[]> {
    const { id, channelId, alarmId, state, beforeRank, limit } = filter;
    const rank = beforeRank === undefined ? undefined : { lt: BigInt(beforeRank) };
    const where = { channel: { networkId }, id, channelId, alarmId, state, rank };
    return this.select({ where, orderBy: { rank: 'desc' }, take: limit });
  }

  /** The notices of a network that have failed an attempt, and that no later one has followed through. */
  async failing(networkId: string): Promise<{ count: number; error: string | null }> {
    const [{ count, error }] = await this.sql.rows(FAILING, [networkId]);
    return { count, error };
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
    await this.sql.run(ADD, [toJson(rows)]);
    for (const id of new Set(rows.map(({ channelId }) => channelId)))
      await this.schedule(networkId, id);
    return rows.map(({ id }) => id);
  }

  /** Those to attempt now: the untried first, and then the oldest. */
  async due(channelId: string, most: number): Promise<StoredDelivery[]> {
    const due = await this.sql.rows(DUE, [channelId, most]);
    return this.select({
      where: { id: { in: due.map(({ id }) => id) } },
      orderBy: [{ attempts: 'asc' }, { rank: 'asc' }],
    });
  }

  /** Needs no lock: only the holder of the channel's task makes attempts. */
  async record(attempts: Attempt[]): Promise<void> {
    const rows = attempts.map((attempt) => ({
      ...attempt,
      error: attempt.error && storableText(attempt.error.slice(0, LONGEST_ERROR)),
    }));
    await this.sql.run(RECORD, [toJson(rows)]);
  }

  /** Tries one undelivered notice again at once, or else all that are pending. */
  async retry(networkId: string, channelId: string, id?: string): Promise<void> {
    await this.sql.run(RETRY, [channelId, id ?? null]);
    await this.schedule(networkId, channelId);
  }

  /** Owes the channel's task for the time of its next attempt, if there is one to make. */
  async schedule(networkId: string, channelId: string): Promise<void> {
    const [{ waitS }] = await this.sql.rows(NEXT_ATTEMPT, [channelId]);
    if (waitS === null) return;
    await this.tasks.owe(networkId, [task('deliver', { channelId })], {
      dueInS: Math.max(waitS, 0),
      hastens: true,
    });
  }

  private async select(
    selection: Pick<Prisma.DeliveryFindManyArgs, 'where' | 'orderBy' | 'take'>,
  ): Promise<StoredDelivery[]> {
    const rows = await this.prisma.delivery.findMany({
      ...selection,
      include: { channel: { select: { settings: true } } },
    });
    return rows.map(({ channel, ...row }) => ({
      ...row,
      rank: String(row.rank),
      channelName: fromJson<{ name: string }>(channel.settings).name,
      notice: fromJson(row.notice),
      state: row.state as StoredDelivery['state'],
    }));
  }
}
