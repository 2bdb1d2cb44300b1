import {
  type Configuration,
  type DatabaseServer,
  openDatabase,
  ThreadPool,
} from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { observeQueues, type QueueState } from '@groundshift/telemetry';
import { ReadinessCheck } from './readiness';
import { SERVICES, settingsOf } from './task-kinds';

/** A task whose worker dies this often is taken to be the cause. Deployments kill some too. */
export const MOST_DEATHS = 8;

const TASK_STATES = ['waiting', 'held', 'active', 'failed'] as const;

/** What every part of one process shares: the database and the worker threads. */
export class Platform {
  readonly store: Store;
  readonly readiness: ReadinessCheck;
  readonly threads: ThreadPool;
  /** For the live lanes, whose work must not wait for a session that is being solved. */
  readonly liveThreads: ThreadPool;

  private constructor(
    readonly configuration: Configuration,
    private readonly database: DatabaseServer,
  ) {
    this.store = Store.connect(database.url, configuration);
    this.readiness = new ReadinessCheck(this.store);
    this.threads = new ThreadPool(configuration.threads);
    this.liveThreads = new ThreadPool(configuration.threads);
  }

  /** Starts the embedded PostgreSQL unless another is configured, and migrates it. */
  static async open(
    configuration: Configuration,
    database: Promise<DatabaseServer> = openDatabase(configuration),
  ): Promise<Platform> {
    const [server] = await Promise.all([database, Store.loadClient()]);
    const platform = new Platform(configuration, server);
    if (platform.database.startedHere) {
      await platform.store.dispatch
        .reclaim(MOST_DEATHS, { evenUnexpired: true })
        .catch(async (error: unknown) => {
          await platform.close();
          throw error;
        });
    }
    observeQueues(() => platform.queueStates());
    return platform;
  }

  /** Whether the store goes when the process ends, so that only the results are ever read. */
  get isThrowaway(): boolean {
    const { databaseUrl, dataDirectory } = this.configuration;
    return databaseUrl === undefined && dataDirectory === undefined;
  }

  async close(): Promise<void> {
    await Promise.all([this.threads.close(), this.liveThreads.close()]);
    await this.store.close();
    await this.database.stop();
  }

  private async queueStates(): Promise<QueueState[]> {
    const counts = await this.store.dispatch.counts();
    return SERVICES.flatMap((service) =>
      TASK_STATES.map((state) => {
        const own = counts.filter(
          (count) => count.state === state && settingsOf(count.kind).service === service,
        );
        const jobs = own.reduce((sum, { tasks }) => sum + tasks, 0);
        return { service, state, jobs, oldestAgeS: Math.max(0, ...own.map((c) => c.oldestAgeS)) };
      }),
    );
  }
}
