import { counted, InputError, notFound, type Warning } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime, spanAround } from '@groundshift/geodesy';
import { type ServiceName, settingsOf } from '@groundshift/jobs';
import {
  ALL_TIME,
  type FailedTask,
  namedSeriesOf,
  type NetworkModel,
  Priority,
  type Run,
  type Store,
  task,
} from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { sessionsClosed } from '../networks/closed-sessions';
import { changeNetwork, requireNetwork } from '../networks/network-access';
import { Consequences } from './consequences';

export interface WorkStatus {
  /** 0 only when all accepted data has been worked through. */
  pending: number;
  failed: number;
  /** Of `pending`, by kind of task. */
  pendingByKind: Record<string, number>;
}

export interface FailedJob extends Pick<FailedTask, 'id' | 'reason' | 'attempts' | 'failedAt'> {
  service: ServiceName;
  /** The file, session or station that it worked on. */
  subject: string;
}

export interface Reprocessing {
  from?: GpsTime;
  /** Not included. */
  to?: GpsTime;
  /** Whether to start from the original files rather than from what was read of them. */
  reread?: boolean;
}

function nameOf(network: NetworkModel, { payload, fileName }: FailedTask): string | undefined {
  if ('seriesId' in payload)
    return namedSeriesOf(network).find((one) => one.seriesId === payload.seriesId)?.name;
  if ('stationId' in payload)
    return network.stations.find(({ id }) => id === payload.stationId)?.name;
  return fileName ?? undefined;
}

function subjectOf(network: NetworkModel, failure: FailedTask): string {
  const { kind, start, payload } = failure;
  const ids = Object.entries(payload).flatMap(([key, id]) => (key === 'start' ? [] : String(id)));
  return [kind, nameOf(network, failure) ?? ids.join(' '), start > 0 && formatGpsTime(start)]
    .filter(Boolean)
    .join(' ');
}

function originalsGone(files: number): Warning {
  return {
    code: 'originals-aged-out',
    message: `Retention has deleted ${counted(files, 'original')} of the period, which cannot be read again. What was read before is used.`,
  };
}

export class WorkOperations {
  constructor(private readonly store: Store) {}

  async status(networkId: string): Promise<WorkStatus> {
    const status: WorkStatus = { pending: 0, failed: 0, pendingByKind: {} };
    for (const { kind, state, tasks } of await this.store.dispatch.counts(networkId)) {
      if (state === 'failed') {
        status.failed += tasks;
      } else if (!settingsOf(kind).background || (state !== 'held' && kind !== 'deliver')) {
        status.pending += tasks;
        status.pendingByKind[kind] = (status.pendingByKind[kind] ?? 0) + tasks;
      }
    }
    return status;
  }

  async failedJobs(networkId: string): Promise<FailedJob[]> {
    const network = await requireNetwork(this.store, networkId);
    const failures = await this.store.runs.failedTasks(networkId);
    return failures.map((failure) => {
      const { id, kind, reason, attempts, failedAt } = failure;
      const subject = subjectOf(network, failure);
      return { id, service: settingsOf(kind).service, subject, reason, attempts, failedAt };
    });
  }

  /** One failed job, or all. Resolves to their number. */
  async retry(networkId: string, jobId?: string): Promise<number> {
    const retried = await this.store.inNetwork(networkId, ({ tasks }) =>
      tasks.retry(networkId, jobId),
    );
    if (jobId === undefined || retried > 0) return retried;
    throw new InputError('job-not-found', `The network has no failed job ${jobId}.`);
  }

  /** Solves the sessions that start in a range again, behind all other work. The warnings say what retention has put out of reach. */
  async reprocess(
    networkId: string,
    { from, to, reread }: Reprocessing = {},
  ): Promise<Run & { warnings: Warning[] }> {
    const warnings: Warning[] = [];
    const runId = await changeNetwork(this.store, networkId, async (repositories, network) => {
      const { closedBefore } = network;
      const period = {
        start: Math.max(from ?? ALL_TIME.start, closedBefore ?? -Infinity),
        end: to ?? ALL_TIME.end,
      };
      if (closedBefore !== null && (from ?? ALL_TIME.start) < closedBefore)
        warnings.push(sessionsClosed(closedBefore));
      const starts = await new Consequences(repositories, network).sessionsIn(period);
      const id = await repositories.runs.add(networkId, { from, to, total: starts.length });
      const traceparent = currentTraceparent();
      const terms = { priority: Priority.reprocessing, runIds: [id], traceparent };
      if (reread) {
        const observed = { ...period, end: spanAround(period.end - 1, network.sessionS).end };
        const files = await repositories.originals.inPeriod(networkId, observed);
        const reads = files.flatMap(({ id: fileId, agedAt }) =>
          agedAt ? [] : task('file', { fileId }),
        );
        if (reads.length < files.length) warnings.push(originalsGone(files.length - reads.length));
        await repositories.tasks.owe(networkId, reads, terms);
      }
      await new Consequences(repositories, network, terms).ofSessions(starts);
      await repositories.tasks.closeRuns(networkId);
      return id;
    });
    return { ...(await this.run(networkId, runId)), warnings };
  }

  /** Newest first. */
  runs(networkId: string): Promise<Run[]> {
    return this.store.runs.list(networkId);
  }

  async run(networkId: string, runId: string): Promise<Run> {
    const run = (await this.store.runs.list(networkId, runId)).at(0);
    if (!run) throw notFound('run', runId);
    return run;
  }

  /** What is solved already stays. A run that has ended is left as it is. */
  async cancel(networkId: string, runId: string): Promise<Run> {
    await this.store.inNetwork(networkId, async ({ runs }) => {
      const run = (await runs.list(networkId, runId)).at(0);
      if (run?.state === 'running') await runs.cancel(networkId, runId);
    });
    return this.run(networkId, runId);
  }
}
