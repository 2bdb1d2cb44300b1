import { type BackendFactory, createPostgresBackend, createRedisBackend } from 'bullmq';
import { Redis } from 'ioredis';
import { DEFAULT_LEASE_S, watchedConfig, watchedPool } from '@groundshift/runtime';

/** One listens, and two serve the queue and its worker. */
const POSTGRES_CONNECTIONS = 3;
const LONGEST_SLEEP_S = 5;
/** What Redis may take beyond a worker's sleep before its connection counts as cut. */
const REDIS_PATIENCE_MS = 2000;
/** ioredis's answer for "connect anew, and send the command again". */
const RECONNECT_AND_RESEND = 2;

export interface QueueAddress {
  databaseUrl: string;
  /** Default: the queues are in PostgreSQL. */
  redisUrl?: string;
  /** A connection that is cut must show well within it. Default 20. */
  leaseS?: number;
}

/** What BullMQ's constructors take. Its types tie a queue to one backend, which we choose at run time. */
export interface QueueBackend {
  connection: Redis;
  factory: BackendFactory<never>;
  /** The longest that a worker may wait for a job without looking. */
  sleepS: number;
  /** Absent on PostgreSQL. */
  redis?: Redis;
  disconnect(): void;
}

export function connectBackend({
  databaseUrl,
  redisUrl,
  leaseS = DEFAULT_LEASE_S,
}: QueueAddress): QueueBackend {
  const sleepS = Math.min(LONGEST_SLEEP_S, Math.ceil(leaseS / 4));
  if (redisUrl) {
    const redis = new Redis(redisUrl, {
      maxRetriesPerRequest: null,
      socketTimeout: sleepS * 1000 + REDIS_PATIENCE_MS,
      // After a failover the address leads to the new master, but an open connection to the old one.
      reconnectOnError: ({ message }) => /READONLY|UNBLOCKED/.test(message) && RECONNECT_AND_RESEND,
    });
    const factory = createRedisBackend as BackendFactory<never>;
    return { connection: redis, factory, sleepS, redis, disconnect: () => redis.disconnect() };
  }
  const limitMs = Math.ceil(leaseS * 1000);
  const settings = { search_path: 'bullmq', lock_timeout: limitMs, statement_timeout: limitMs };
  const pool = watchedPool(watchedConfig(databaseUrl, leaseS, settings), POSTGRES_CONNECTIONS);
  return {
    connection: pool as unknown as Redis,
    factory: createPostgresBackend as BackendFactory<never>,
    sleepS,
    disconnect: () => void pool.end().catch(() => undefined),
  };
}
