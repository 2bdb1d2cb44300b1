import { AsyncLocalStorage } from 'node:async_hooks';
import { PrismaPg } from '@prisma/adapter-pg';
import { type SecretBox, type WatchedConfig, watchedPool } from '@groundshift/runtime';
import { createLogger } from '@groundshift/telemetry';
import { PrismaClient } from '../generated/client';
import type { Database } from './repository';
import { Sql } from './sql';
import { DatabaseUnavailableError, NetworkBusyError, storeError } from './unavailable';
import pg from 'pg';

const logger = createLogger('store');

const CONNECTIONS = 10;

export interface Queryable {
  query(config: pg.QueryConfig): Promise<pg.QueryResult>;
}

/** One connection of the pool, for as long as a statement or a transaction has it. */
class Loan implements Queryable {
  private isLost = false;

  constructor(private client: pg.PoolClient | undefined) {}

  async query(config: pg.QueryConfig): Promise<pg.QueryResult> {
    if (!this.client)
      throw new Error('A transaction was used after its end, or has taken too long');
    try {
      return await this.client.query(config);
    } catch (cause) {
      const error = storeError(cause);
      this.isLost ||=
        error instanceof DatabaseUnavailableError && !(error instanceof NetworkBusyError);
      throw error;
    }
  }

  release(): void {
    this.client?.release(this.isLost);
    this.client = undefined;
  }

  /** Prisma's adapter listens for errors, which reach it through `query` anyway. */
  on(): void {}

  removeListener(): void {}
}

/** The pool of connections, which Prisma and plain SQL share, as they share each transaction. */
export class Connections implements Queryable, Database {
  readonly prisma: PrismaClient;
  readonly sql: Sql = new Sql(this);
  private readonly pool: pg.Pool;
  /** Tells a transaction that is beginning which connection Prisma has taken for it. */
  private readonly beginning = new AsyncLocalStorage<{ loan?: Loan }>();

  constructor(
    config: WatchedConfig,
    longestTransactionS: number,
    readonly secrets: SecretBox,
  ) {
    this.pool = watchedPool(config, CONNECTIONS);
    this.pool.on('error', (err) => logger.debug({ err }, 'An idle database connection was lost'));
    this.prisma = new PrismaClient({
      adapter: new PrismaPg(this.poolForPrisma()),
      transactionOptions: {
        maxWait: longestTransactionS * 1000,
        timeout: longestTransactionS * 1000,
      },
    });
  }

  async query(config: pg.QueryConfig): Promise<pg.QueryResult> {
    const loan = await this.borrow();
    return loan.query(config).finally(() => loan.release());
  }

  transaction<Result>(work: (database: Database) => Promise<Result>): Promise<Result> {
    const taken: { loan?: Loan } = {};
    return this.beginning.run(taken, () =>
      this.prisma.$transaction((prisma) =>
        work({ prisma, sql: new Sql(taken.loan as Loan), secrets: this.secrets }),
      ),
    );
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }

  private async borrow(): Promise<Loan> {
    try {
      return new Loan(await this.pool.connect());
    } catch (error) {
      throw storeError(error);
    }
  }

  /** The adapter takes nothing but a `pg.Pool`. This one opens no connection, and lends ours. */
  private poolForPrisma(): pg.Pool {
    return Object.assign(new pg.Pool(), {
      query: (config: pg.QueryConfig) => this.query(config),
      connect: async () => {
        const taken = this.beginning.getStore() ?? {};
        const loan = await this.borrow();
        taken.loan ??= loan;
        return loan;
      },
    });
  }
}
