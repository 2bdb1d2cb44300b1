import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { createLogger } from '@groundshift/telemetry';
import { connectBackend, type QueueAddress, type QueueBackend } from './queue-backend';
import { type Lane, laneName } from './task-kinds';

const logger = createLogger('queues');

/** A job names the lease on its tasks. The tasks themselves stay in PostgreSQL. */
export interface JobTicket {
  jobId: string;
  networkId: string;
}

export interface QueueSettings extends QueueAddress {
  concurrency: number;
}

const RECONNECT_PAUSE_MS = 500;
/** An absent server must not keep a stopping process alive. */
const LONGEST_GOODBYE_MS = 3000;

/** A job that proves that jobs get through, and does nothing. */
const PROBE = 'probe';
const PROBE_POLL_MS = 20;
/** An outage raises an error at every try, many times a second. */
const REPORT_EVERY_MS = 30_000;

/**
 * After an error on PostgreSQL, BullMQ looks once for waiting jobs and then sleeps for an hour unless a
 * new one is added. If that look fails too, a queue that is full gets no new job to wake it.
 */
class LightSleeper extends Worker<JobTicket> {
  override get maximumBlockTimeout(): number {
    return this.opts.drainDelay ?? 1;
  }
}

/** One lane's BullMQ queue and this process's worker on it. */
export class ServiceQueue {
  private readonly queue: Queue<JobTicket>;
  private readonly worker: Worker<JobTicket>;
  private readonly backend: QueueBackend;
  private readonly probeId = `${PROBE}-${randomUUID()}`;
  private readonly active = new Set<Promise<void>>();
  private reportedAt = -Infinity;

  constructor(
    readonly lane: Lane,
    readonly settings: QueueSettings,
    run: (ticket: JobTicket) => Promise<void>,
    onSlotFree: () => void,
  ) {
    this.backend = connectBackend(settings);
    const { connection, factory, redis, sleepS } = this.backend;
    const report = (error: Error): void => this.report(error);
    redis?.on('error', report);
    const name = `groundshift-${laneName(lane)}`;
    this.queue = new Queue(name, { connection }, factory);
    this.worker = new LightSleeper(
      name,
      async ({ name, data }) => {
        if (name === PROBE) return onSlotFree();
        const running = run(data);
        this.active.add(running);
        await running;
        this.active.delete(running);
        onSlotFree();
      },
      // Leases decide when a dead worker's tasks run again, so BullMQ must not repeat its job.
      {
        connection,
        concurrency: settings.concurrency,
        maxStalledCount: 0,
        runRetryDelay: RECONNECT_PAUSE_MS,
        drainDelay: sleepS,
        autorun: false,
      },
      factory,
    );
    this.queue.on('error', report);
    this.worker.on('error', report);
  }

  /**
   * Rejects if PostgreSQL is away. BullMQ never repeats a failed first connection to it, and a worker
   * that ran on one would spin without ever yielding to the event loop.
   */
  async start(): Promise<void> {
    if (!this.backend.redis)
      await Promise.all([this.queue.waitUntilReady(), this.worker.waitUntilReady()]);
    this.worker.run().catch((err: unknown) => logger.error({ err }, 'The worker stopped'));
  }

  /** Resolves once a job has gone through the queue to a worker. A busy worker is proof of that already. */
  async prove(signal: AbortSignal): Promise<void> {
    const { redis } = this.backend;
    if (!this.worker.isRunning() || (redis && redis.status !== 'ready'))
      throw new Error('The queue is not connected');
    if (this.isBusy) return void (await this.queue.getWaitingCount());
    const options = { jobId: this.probeId, removeOnComplete: true, removeOnFail: true };
    await this.queue.add(PROBE, { jobId: this.probeId, networkId: '' }, options);
    while (!this.isBusy && (await this.queue.getJobState(this.probeId)) === 'waiting') {
      await sleep(PROBE_POLL_MS, undefined, { signal });
    }
  }

  get isBusy(): boolean {
    return this.active.size >= this.settings.concurrency;
  }

  /** How many more jobs would start here at once. */
  async freeSlots(): Promise<number> {
    const waiting = await this.queue.getWaitingCount();
    return this.settings.concurrency - this.active.size - waiting;
  }

  async add(kind: string, ticket: JobTicket): Promise<void> {
    await this.queue.add(kind, ticket, { removeOnComplete: true, removeOnFail: true });
  }

  /** Takes no more jobs, and lets those that have begun finish. */
  async close(): Promise<void> {
    // A worker that is closed while it connects to PostgreSQL goes on to open a connection for good.
    const connected = Promise.allSettled(this.backend.redis ? [] : [this.worker.waitUntilReady()]);
    const closed = connected.then(() => this.worker.close()).then(() => this.queue.close());
    closed.catch((err: unknown) => logger.debug({ err }, 'The queue did not close cleanly'));
    while (this.active.size > 0) await Promise.all(this.active);
    await new Promise((resolve) => {
      const timer = setTimeout(resolve, LONGEST_GOODBYE_MS);
      void Promise.allSettled([closed]).then(() => resolve(clearTimeout(timer)));
    });
    this.backend.disconnect();
  }

  private report(err: Error): void {
    // BullMQ says this of a job that ends during a renewal. A lock that is truly lost shows at the job's end.
    if (err.message.startsWith('could not renew lock')) return;
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS) return;
    this.reportedAt = performance.now();
    logger.warn({ err, ...this.lane }, 'The queue had an error');
  }
}
