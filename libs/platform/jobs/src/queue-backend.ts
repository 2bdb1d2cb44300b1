import { type BackendFactory, createPostgresBackend, createRedisBackend } from 'bullmq';
import { Redis } from 'ioredis';
import { poolSettings } from '@groundshift/store';

const POSTGRES_CONNECTIONS = 2;

export interface QueueAddress {
  databaseUrl: string;
  /** Default: the queues are in PostgreSQL. */
  redisUrl?: string;
}

/** What BullMQ's constructors take. Its types tie a queue to one backend, which we choose at run time. */
export interface QueueBackend {
  connection: Redis;
  factory: BackendFactory<never>;
  /** Ours to close. Connections to PostgreSQL are BullMQ's. */
  redis?: Redis;
}

export function connectBackend({ databaseUrl, redisUrl }: QueueAddress): QueueBackend {
  if (redisUrl) {
    const redis = new Redis(redisUrl, { maxRetriesPerRequest: null });
    return { connection: redis, factory: createRedisBackend as BackendFactory<never>, redis };
  }
  return {
    connection: poolSettings(databaseUrl, POSTGRES_CONNECTIONS) as unknown as Redis,
    factory: createPostgresBackend as BackendFactory<never>,
  };
}
