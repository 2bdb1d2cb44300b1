import type { NetworkModel, Repositories, Store, Task, TaskKind, Terms } from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { settingsOf } from './task-kinds';

/** What a job's result is written with: one transaction, under the network's lock. */
export interface Commit<Kind extends TaskKind = TaskKind> {
  repositories: Repositories;
  /** As it is now, which may differ from the one that the job read. */
  network: NetworkModel;
  /** The tasks whose results are still wanted. Never empty. */
  tasks: Task<Kind>[];
  /** For the work that follows from them: their urgency, their runs and their trace. */
  terms: Terms;
}

/** Some tasks of one kind, network and start, leased to this worker. */
export class Job<Kind extends TaskKind = TaskKind> {
  private readonly open: Set<Task<Kind>>;

  constructor(
    private readonly store: Store,
    readonly id: string,
    readonly network: NetworkModel,
    readonly tasks: Task<Kind>[],
  ) {
    this.open = new Set(tasks);
  }

  /** The start of its session or day. */
  get start(): number {
    return this.tasks[0].start;
  }

  get uncommitted(): Task<Kind>[] {
    return [...this.open];
  }

  /**
   * Stores a result and deletes its tasks, both or neither. `write` is not called for tasks that
   * another job has taken over or that were owed again meanwhile, so no result is stored twice.
   */
  async commit(
    write: (commit: Commit<Kind>) => Promise<void>,
    tasks = this.uncommitted,
  ): Promise<void> {
    const { keepsStaleResult = false } = settingsOf(this.tasks[0].kind);
    await this.store.inNetworkUnlessBusy(this.network.id, async (repositories) => {
      const carried = (await repositories.tasks.carried(this.id, idsOf(tasks))) as Task<Kind>[];
      const network = await repositories.networks.model(this.network.id);
      if (!network) return;
      const wanted = carried.filter(({ owedAgain }) => keepsStaleResult || !owedAgain);
      if (wanted.length > 0) {
        await write({ repositories, network, tasks: wanted, terms: followingTerms(wanted) });
      }
      await repositories.tasks.release(idsOf(carried.filter((one) => !wanted.includes(one))));
      await repositories.tasks.finish(idsOf(wanted));
      if (carried.some(({ runIds }) => runIds.length > 0)) {
        await repositories.tasks.closeRuns(network.id);
      }
    });
    for (const done of tasks) this.open.delete(done);
  }
}

function idsOf(tasks: Task[]): string[] {
  return tasks.map(({ id }) => id);
}

function followingTerms(tasks: Task[]): Terms {
  return {
    priority: Math.min(...tasks.map(({ priority }) => priority)),
    runIds: [...new Set(tasks.flatMap(({ runIds }) => runIds))],
    traceparent: currentTraceparent(),
  };
}
