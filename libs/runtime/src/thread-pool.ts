import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { inPackage } from './package-root';

type WorkerModule = Record<string, (input: never) => unknown>;

/** A thread's compiled code is worth keeping across bursts, but not its memory all night. */
const IDLE_THREAD_MS = 600_000;
/** Twice the default, so that a solution's arrays die young. */
const YOUNG_GENERATION_MB = 96;

/** The exports of one `NAME.worker.ts`, each run in a thread of the pool. */
export interface ThreadWorker<Module extends WorkerModule> {
  run<Name extends keyof Module & string>(
    name: Name,
    input: Parameters<Module[Name]>[0],
    transferList?: MessagePort[],
  ): Promise<Awaited<ReturnType<Module[Name]>>>;
}

/** Keeps heavy computation off the event loop, where it would make jobs look stalled. */
export class ThreadPool {
  private pool?: Piscina;

  constructor(private readonly threads: number) {}

  /** `Module` is `typeof import()` of the file `WORKER.worker.ts`. */
  of<Module extends WorkerModule>(worker: string): ThreadWorker<Module> {
    const filename = inPackage('dist', `${worker}.worker.js`);
    return {
      run: (name, input, transferList) =>
        this.started().run(input, { filename, name, transferList }) as Promise<never>,
    };
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private started(): Piscina {
    return (this.pool ??= new Piscina({
      minThreads: 1,
      maxThreads: this.threads,
      idleTimeout: IDLE_THREAD_MS,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
      // Threads take chunks of files from message ports, whose events must go on.
      atomics: 'disabled',
      recordTiming: false,
    }));
  }
}
