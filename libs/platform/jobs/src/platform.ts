import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Configuration,
  type DatabaseServer,
  openDatabase,
  SecretBox,
  ThreadPool,
} from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { createLogger, observeQueues, type QueueState } from '@groundshift/telemetry';
import { ReadinessCheck } from './readiness';
import { SERVICES, settingsOf } from './task-kinds';

const logger = createLogger('platform');

/** A task whose worker dies this often is taken to be the cause. Deployments kill some too. */
export const MOST_DEATHS = 8;

/** Loading code blocks the event loop, which first needs a few turns to start the database's process. */
const SPAWNING_MS = 5;
const TASK_STATES = ['waiting', 'held', 'active', 'failed'] as const;

/** What every part of one process shares: the database and the worker threads. */
export class Platform {
  readonly store: Store;
  readonly readiness: ReadinessCheck;

  private constructor(
    readonly configuration: Configuration,
    private readonly database: DatabaseServer,
    secrets: SecretBox,
    readonly threads: ThreadPool,
    /** For the live lanes, whose work must not wait for a session that is being solved. */
    readonly liveThreads: ThreadPool,
  ) {
    this.store = Store.connect(database.url, { ...configuration, secrets });
    this.readiness = new ReadinessCheck(this.store);
  }

  /** Starts the embedded PostgreSQL unless another is configured, and migrates it. `meanwhile` uses that time. */
  static async open(
    configuration: Configuration,
    database: Promise<DatabaseServer> = openDatabase(configuration),
    meanwhile?: (threads: ThreadPool) => Promise<unknown>,
  ): Promise<Platform> {
    const liveThreads = new ThreadPool(configuration.threads);
    const threads = new ThreadPool(configuration.threads, liveThreads);
    const loaded = sleep(SPAWNING_MS)
      .then(() => Store.loadClient())
      .then(() => meanwhile?.(threads));
    const [server] = await Promise.all([database, loaded]).catch(async (error: unknown) => {
      await loaded.catch(() => undefined);
      await threads.close();
      throw error;
    });
    let platform: Platform | undefined;
    try {
      platform = new Platform(
        configuration,
        server,
        SecretBox.of(configuration),
        threads,
        liveThreads,
      );
      await platform.prepare();
      return platform;
    } catch (error) {
      await (platform?.close() ?? threads.close().then(() => server.stop()));
      throw error;
    }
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

  private async prepare(): Promise<void> {
    const { store } = this;
    if (this.database.startedHere)
      await store.dispatch.reclaim(MOST_DEATHS, { evenUnexpired: true });
    observeQueues(() => this.queueStates());
    if (this.isThrowaway) return;
    const { lost, unprotected } = await store.storedSecrets.renewAll();
    if (lost > 0)
      logger.error(
        { lost },
        'No key fits the secrets of some channels or sources. Set GROUNDSHIFT_SECRET_KEY',
      );
    if (unprotected > 0)
      logger.warn({ unprotected }, 'Secrets are stored in the clear. Set GROUNDSHIFT_SECRET_KEY');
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
