import { randomUUID } from 'node:crypto';
import type { Readiness, Store } from '@groundshift/store';
import { FairShare } from './fair-share';
import type { ServiceQueue } from './queues';
import { kindsOf, TASK_KINDS } from './task-kinds';

/**
 * Turns owed tasks into queued jobs, only as many as can start at once. The backlog thus stays in
 * PostgreSQL, where urgency and fairness are decided at the last moment and nothing can be lost.
 */
export class Dispatcher {
  private readonly shares: Map<ServiceQueue, FairShare>;

  constructor(
    private readonly store: Store,
    queues: ServiceQueue[],
    private readonly settings: { leaseS: number; settleS: number },
  ) {
    this.shares = new Map(
      queues.map((queue) => [queue, new FairShare(queue.settings.concurrency)]),
    );
  }

  async dispatch(): Promise<void> {
    const idle = [...this.shares].filter(([queue]) => !queue.isBusy);
    if (idle.length === 0) return;
    const busy = await this.store.busyNetworks();
    const ready = await this.store.dispatch.ready(idle.flatMap(([queue]) => this.readiness(queue)));
    for (const [queue, share] of idle) {
      const own = ready.filter(
        ({ kind, networkId }) => kindsOf(queue.lane).includes(kind) && !busy.has(networkId),
      );
      if (own.length === 0) continue;
      for (const tasks of share.choose(own, await queue.freeSlots())) {
        const [{ kind, networkId }] = tasks;
        const jobId = randomUUID();
        const ids = tasks.map(({ id }) => id);
        const leased = await this.store.dispatch.lease(ids, jobId, this.settings.leaseS);
        if (leased > 0) await queue.add(kind, { jobId, networkId });
      }
    }
  }

  private readiness({ lane, settings }: ServiceQueue): Readiness[] {
    return kindsOf(lane).map((kind) => {
      const { afterEarlier = [], afterAny = [], afterInSession, batch = 1 } = TASK_KINDS[kind];
      const most = batch * settings.concurrency;
      const quietS = afterEarlier.includes('file') ? this.settings.settleS : 0;
      return { kind, afterEarlier, afterAny, afterInSession, quietS, most };
    });
  }
}
