import { PrismaPg } from '@prisma/adapter-pg';
import { LRUCache } from 'lru-cache';
import pg from 'pg';
import { createLogger } from '@groundshift/telemetry';
import { type Prisma, PrismaClient } from './generated/client';
import { Listener } from './listener';
import type { NetworkCache } from './network.repository';
import { Repositories } from './repositories';
import { sqlOverPg, sqlOverPrisma } from './sql';

const logger = createLogger('store');

const CONNECTIONS = 10;
const CONNECT_TIMEOUT_MS = 30_000;
const CACHED_NETWORKS = 200;
/** Deleting a large network or owing years of work takes a while. */
const LONGEST_TRANSACTION_MS = 30 * 60_000;

/** The connection to PostgreSQL. Its own repositories work outside any transaction. */
export class Store extends Repositories {
  readonly prisma: PrismaClient;

  private constructor(
    readonly url: string,
    readonly pool: pg.Pool,
    private readonly networkCache: NetworkCache,
  ) {
    super(sqlOverPg(pool), { shared: networkCache, writable: true });
    this.prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
  }

  static connect(url: string): Store {
    const pool = new pg.Pool({
      connectionString: url,
      max: CONNECTIONS,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      options: '-c timezone=UTC -c jit=off',
    });
    pool.on('error', (err) => logger.debug({ err }, 'An idle database connection was lost'));
    // A connection that is lost while in use fails its next query, which reports it.
    pool.on('connect', (client) => client.on('error', () => undefined));
    return new Store(url, pool, new LRUCache({ max: CACHED_NETWORKS }));
  }

  async transaction<Result>(
    work: (repositories: Repositories) => Promise<Result>,
  ): Promise<Result> {
    const client = await this.pool.connect();
    let broken = false;
    try {
      await client.query('BEGIN');
      const cache = { shared: this.networkCache, writable: false };
      const result = await work(new Repositories(sqlOverPg(client), cache));
      await client.query('COMMIT');
      return result;
    } catch (error) {
      await client.query('ROLLBACK').catch(() => (broken = true));
      throw error;
    } finally {
      client.release(broken);
    }
  }

  /** A transaction under the network's lock. */
  inNetwork<Result>(
    networkId: string,
    work: (repositories: Repositories) => Promise<Result>,
  ): Promise<Result> {
    return this.transaction(async (repositories) => {
      await repositories.networks.lock(networkId);
      return work(repositories);
    });
  }

  /** The same with Prisma's models at hand. It is slower, and not for bytes. */
  inNetworkWithPrisma<Result>(
    networkId: string,
    work: (prisma: Prisma.TransactionClient, repositories: Repositories) => Promise<Result>,
  ): Promise<Result> {
    return this.prisma.$transaction(
      async (prisma) => {
        const cache = { shared: this.networkCache, writable: false };
        const repositories = new Repositories(sqlOverPrisma(prisma), cache);
        await repositories.networks.lock(networkId);
        return work(prisma, repositories);
      },
      { maxWait: CONNECT_TIMEOUT_MS, timeout: LONGEST_TRANSACTION_MS },
    );
  }

  listen(channel: string, onNotification: () => void): Listener {
    return new Listener(this.url, channel, onNotification);
  }

  async isReachable(): Promise<boolean> {
    return this.sql.run('SELECT 1').then(
      () => true,
      () => false,
    );
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }
}
