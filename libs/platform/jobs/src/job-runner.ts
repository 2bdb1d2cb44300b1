import { SpanKind } from '@opentelemetry/api';
import { InputError } from '@groundshift/diagnostics';
import { type Configuration, ThreadPool, releaseMemory } from '@groundshift/runtime';
import { DatabaseUnavailableError, type Store } from '@groundshift/store';
import { createLogger, inSpan, recordJob } from '@groundshift/telemetry';
import type { TaskHandler } from './handler';
import { Job } from './job';
import type { JobTicket } from './queues';
import { settingsOf } from './task-kinds';

const logger = createLogger('jobs');

/** Enough to outlast a passing fault, and short enough for `process` to wait for. */
const RETRY_DELAYS_S = [0.2, 1];
/** An outage is no error of the task, which is tried again after this pause for as long as it takes. */
const OUTAGE_PAUSE_S = 1;

/** Takes a queued job through its handler, and records in the table of tasks how it ended. */
export class JobRunner {
  private readonly running = new Set<string>();
  /** Jobs that an outage has cut short, and whose tasks are yet to be handed back. */
  private readonly interrupted = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly handlers: ReadonlyMap<string, TaskHandler>,
    private readonly limits: Pick<Configuration, 'leaseS' | 'longestJobS'>,
  ) {}

  /** Never rejects: tasks that cannot even be handed back return when their lease ends. */
  async run({ jobId, networkId }: JobTicket): Promise<void> {
    this.running.add(jobId);
    try {
      const tasks = await this.store.inNetworkUnlessBusy(networkId, ({ tasks }) =>
        tasks.start(networkId, jobId, this.limits.leaseS),
      );
      const network = tasks.length > 0 && (await this.store.networks.model(networkId));
      if (network) await this.trace(new Job(this.store, jobId, network, tasks));
    } catch (err) {
      logger.warn(
        { err, jobId, networkId },
        'A job could not use the database. Its work will be queued again',
      );
      this.interrupted.add(jobId);
      await this.handBack().catch(() => undefined);
    } finally {
      this.running.delete(jobId);
      await releaseMemory();
    }
  }

  async extendLeases(): Promise<void> {
    if (this.running.size === 0) return;
    await this.store.dispatch.extendLeases([...this.running], this.limits.leaseS);
  }

  /** Were they left to the end of their lease, each outage would count as a death of their worker. */
  async handBack(): Promise<void> {
    const jobIds = [...this.interrupted];
    if (jobIds.length === 0) return;
    await this.store.dispatch.handBack(jobIds, OUTAGE_PAUSE_S);
    for (const jobId of jobIds) this.interrupted.delete(jobId);
  }

  /** A job that hangs would renew its lease for ever. Whatever it does after its end is not stored. */
  private async handleInTime(job: Job): Promise<void> {
    const { longestJobS } = this.limits;
    const stop = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(
          new Error(`It was stopped after ${longestJobS} s, which is GROUNDSHIFT_JOB_SECONDS.`),
        );
        stop.abort();
      }, longestJobS * 1000);
    });
    const handled = ThreadPool.until(stop.signal, () =>
      this.handlers.get(job.tasks[0].kind)?.handle(job),
    );
    await Promise.race([overdue, handled]).finally(() => clearTimeout(timer));
  }

  private async trace(job: Job): Promise<void> {
    const [{ kind, traceparent }] = job.tasks;
    const { service } = settingsOf(kind);
    const attributes = { service, network: job.network.name, tasks: job.tasks.length };
    const began = performance.now();
    const elapsedS = (): number => (performance.now() - began) / 1000;
    try {
      const span = { traceparent, attributes, kind: SpanKind.CONSUMER };
      await inSpan(`${service} ${kind}`, span, async () => {
        await this.handleInTime(job);
        if (job.uncommitted.length > 0) await job.commit(() => Promise.resolve());
        logger.debug({ ...attributes, kind, durationS: elapsedS() }, 'Job done');
      });
      recordJob(service, 'done', elapsedS());
    } catch (error) {
      recordJob(service, 'failed', elapsedS());
      if (error instanceof DatabaseUnavailableError) throw error;
      logger.warn({ err: error, ...attributes, kind }, 'A job ended in an error');
      await this.recordError(job, error);
    }
  }

  /** Tasks that have had an error are retried alone, so only the guilty one of a batch fails. */
  private recordError(job: Job, error: unknown): Promise<void> {
    const reason = error instanceof Error ? error.message : String(error);
    const { retryDelaysS = RETRY_DELAYS_S } = settingsOf(job.tasks[0].kind);
    return this.store.inNetworkUnlessBusy(job.network.id, async ({ tasks }) => {
      const ids = job.uncommitted.map(({ id }) => id);
      for (const { id, errors, owedAgain } of await tasks.carried(job.id, ids)) {
        if (owedAgain) await tasks.release([id]);
        else if (job.tasks.length > 1) await tasks.recordError(id, reason, 0);
        else if (error instanceof InputError) await tasks.recordError(id, reason);
        else await tasks.recordError(id, reason, retryDelaysS.at(errors));
      }
      await tasks.closeRuns(job.network.id);
    });
  }
}
