import type { MessagePort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { inPackage } from './package-root';

type WorkerModule = Record<string, (input: never) => unknown>;

/** Keeps heavy computation off the event loop, where it would make jobs look stalled. */
export class ThreadPool {
  private pool?: Piscina;

  constructor(private readonly threads: number) {}

  /** Calls an export of `WORKER.worker.ts`. `Module` is `typeof import()` of that file. */
  run<Module extends WorkerModule, Name extends keyof Module & string>(
    worker: string,
    name: Name,
    input: Parameters<Module[Name]>[0],
    transferList: MessagePort[] = [],
  ): Promise<Awaited<ReturnType<Module[Name]>>> {
    this.pool ??= new Piscina({
      minThreads: this.threads,
      maxThreads: this.threads,
      // Threads keep decoded products and database connections, whose events must go on.
      atomics: 'disabled',
      recordTiming: false,
    });
    const filename = inPackage('dist', `${worker}.worker.js`);
    return this.pool.run(input, { filename, name, transferList }) as Promise<
      Awaited<ReturnType<Module[Name]>>
    >;
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}
