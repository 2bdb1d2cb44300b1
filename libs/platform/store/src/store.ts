import { PrismaPg } from '@prisma/adapter-pg';
import { LRUCache } from 'lru-cache';
import pg from 'pg';
import { createLogger } from '@groundshift/telemetry';
import { poolSettings } from './connection-settings';
import { PrismaClient } from './generated/client';
import { Listener } from './listener';
import type { NetworkCache } from './network.repository';
import { Repositories } from './repositories';
import { sqlOverPg } from './sql';

const logger = createLogger('store');

const CONNECTIONS = 10;
const CACHED_NETWORKS = 200;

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
      ...poolSettings(url, CONNECTIONS),
      options: '-c timezone=UTC -c jit=off',
    });
    pool.on('error', (err) => logger.debug({ err }, 'An idle database connection was lost'));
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
