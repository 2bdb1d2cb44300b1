import type { TaskKind } from '@groundshift/store';
import type { Job } from './job';

/** A provider of a service that does one kind of task. Each kind must have exactly one. */
export abstract class TaskHandler<Kind extends TaskKind = TaskKind> {
  abstract readonly kind: Kind;

  /** Reads, computes, and then writes through `job.commit`. A throw is retried, unless an InputError. */
  abstract handle(job: Job<Kind>): Promise<void>;
}

/**
 * A provider of a service that runs by the clock, in every process of that service. It should only
 * owe tasks: they are done once, however often they are owed.
 */
export abstract class Routine {
  abstract readonly everyS: number;

  abstract run(): Promise<void>;
}
