import { AsyncLocalStorage } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { inPackage } from './package-root';

type WorkerModule = Record<string, (input: never) => unknown>;

/** A thread's compiled code is worth keeping across bursts, but not its memory all night. */
const IDLE_THREAD_MS = 600_000;
/**
 * Heaps here are small beside the arrays and buffers that pass through them, which V8 counts as growth.
 * By default it would collect a thread's whole heap at every other solution, and compile the solver's
 * closures anew each time. `resourceLimits` has neither setting.
 */
const RARER_FULL_COLLECTIONS = ['--initial-old-space-size=64', '--heap-growing-percent=200'];

const stopSignal = new AsyncLocalStorage<AbortSignal>();

/** The exports of one `NAME.worker.ts`, each run in a thread of the pool. */
export interface ThreadWorker<Module extends WorkerModule> {
  run<Name extends keyof Module & string>(
    name: Name,
    input: Parameters<Module[Name]>[0],
    transferList?: (MessagePort | ArrayBuffer)[],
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
        this.started().run(input, {
          filename,
          name,
          transferList,
          signal: stopSignal.getStore(),
        }) as Promise<never>,
    };
  }

  /** Whatever `work` gives to a thread is stopped, with that thread, once `signal` aborts. */
  static until<Result>(signal: AbortSignal, work: () => Result): Result {
    return stopSignal.run(signal, work);
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private started(): Piscina {
    if (this.pool) return this.pool;
    for (const flag of RARER_FULL_COLLECTIONS) setFlagsFromString(flag);
    return (this.pool = new Piscina({
      minThreads: 1,
      maxThreads: this.threads,
      idleTimeout: IDLE_THREAD_MS,
      // Threads take chunks of files from message ports, whose events must go on.
      atomics: 'disabled',
      recordTiming: false,
    }));
  }
}
