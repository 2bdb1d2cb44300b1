import { AsyncLocalStorage } from 'node:async_hooks';
import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { inPackage } from './package-root';
import type { ThreadTask } from './thread.worker';

type WorkerModule = Record<string, (input: never) => unknown>;

/** A thread's compiled code is worth keeping across bursts, but not its memory all night. */
const IDLE_THREAD_MS = 600_000;
/** Half the usual. The kernels leave few objects behind. */
const YOUNG_HEAP_MB = 24;
/** Such a thread gets about a tenth of a core that another one wants too. */
const GIVING_WAY_NICENESS = 10;
/** Jobs have their own limit. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const fileOf = (worker: string): string => inPackage('dist', `${worker}.worker.js`);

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
  private former?: Piscina;

  /** Once `urgent` has had work, these threads give way to all others where cores are short. Only on Linux. */
  constructor(
    private readonly threads: number,
    private readonly urgent?: ThreadPool,
  ) {}

  /** `Module` is `typeof import()` of the file `WORKER.worker.ts`. */
  of<Module extends WorkerModule>(worker: string): ThreadWorker<Module> {
    const file = fileOf(worker);
    return {
      run: (name, input, transferList) =>
        this.started().run({ file, name, input } satisfies ThreadTask, {
          name: 'run',
          transferList,
          signal: stopSignal.getStore(),
        }) as Promise<never>,
    };
  }

  /** Starts all threads on loading some workers, while the caller has other things to prepare. */
  preload(workers: string[]): void {
    for (let thread = 0; thread < this.threads; thread++) {
      // A worker that cannot be loaded fails again with its first task, which reports it.
      this.started()
        .run(workers.map(fileOf), { name: 'preload' })
        .catch(() => undefined);
    }
  }

  /** Whatever `work` gives to a thread is stopped, with that thread, once `signal` aborts. */
  static until<Result>(signal: AbortSignal, work: () => Result): Result {
    return stopSignal.run(signal, work);
  }

  async close(): Promise<void> {
    await Promise.all([this.pool?.destroy(), this.former?.destroy()]);
  }

  private started(): Piscina {
    const niceIncrement =
      this.urgent?.pool && process.platform === 'linux' ? GIVING_WAY_NICENESS : 0;
    if (this.pool?.options.niceIncrement === niceIncrement) return this.pool;
    // A running thread cannot be told to give way, so the former ones finish their tasks and end.
    this.former = this.pool;
    this.former?.close().catch(() => undefined);
    return (this.pool = new Piscina({
      filename: fileOf('thread'),
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
      minThreads: 1,
      maxThreads: this.threads,
      idleTimeout: IDLE_THREAD_MS,
      // Threads take chunks of files from message ports, whose events must go on.
      atomics: 'disabled',
      recordTiming: false,
      niceIncrement,
      closeTimeout: LONGEST_TIMER_MS,
    }));
  }
}
