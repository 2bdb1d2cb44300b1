import { least } from 'd3-array';
import { LRUCache } from 'lru-cache';
import type { ReadyTask } from '@groundshift/store';
import { settingsOf, TASK_KINDS } from './task-kinds';

const KIND_ORDER = Object.keys(TASK_KINDS);
const REMEMBERED_TURNS = 10_000;

function traceOf({ traceparent }: ReadyTask): string | undefined {
  return traceparent?.split('-')[1];
}

function canShareJob(first: ReadyTask, other: ReadyTask): boolean {
  return (
    first.attempts + other.attempts === 0 &&
    first.networkId === other.networkId &&
    first.kind === other.kind &&
    first.priority === other.priority &&
    first.start === other.start &&
    traceOf(first) === traceOf(other)
  );
}

/** Chooses jobs: tenants take turns; within a tenant the most urgent work, its networks in turn. */
export class FairShare {
  private readonly lastTurn = new LRUCache<string, number>({ max: REMEMBERED_TURNS });
  private turn = 0;

  /** `concurrency`: a little work is spread over this many jobs rather than packed into one. */
  constructor(private readonly concurrency: number) {}

  /** The tasks of up to `count` jobs. */
  choose(ready: ReadyTask[], count: number): ReadyTask[][] {
    const jobs: ReadyTask[][] = [];
    const left = new Set(ready);
    while (jobs.length < count) {
      const first = least(left, (a, b) => this.compare(a, b));
      if (!first) break;
      const alike = ready.filter(
        ({ kind, networkId }) => kind === first.kind && networkId === first.networkId,
      );
      const { batch = 1 } = settingsOf(first.kind);
      const size = Math.min(batch, Math.ceil(alike.length / this.concurrency));
      const job = [...left].filter((one) => one === first || canShareJob(first, one));
      jobs.push(job.slice(0, size));
      for (const taken of job.slice(0, size)) left.delete(taken);
      this.lastTurn.set(first.tenantId, ++this.turn).set(first.networkId, this.turn);
    }
    return jobs;
  }

  private compare(a: ReadyTask, b: ReadyTask): number {
    const turnOf = (id: string): number => this.lastTurn.peek(id) ?? 0;
    return (
      turnOf(a.tenantId) - turnOf(b.tenantId) ||
      a.priority - b.priority ||
      turnOf(a.networkId) - turnOf(b.networkId) ||
      KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind)
    );
  }
}
