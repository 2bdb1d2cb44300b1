import { setTimeout as sleep } from 'node:timers/promises';
import type { ClaimedSource } from '@groundshift/store';
import { HealthLog } from './health-log';

/** Does the work of one source for as long as this worker owns it. */
export abstract class SourceRunner<Settings extends ClaimedSource['settings']> {
  readonly health: HealthLog;
  private readonly stopping = new AbortController();
  private ended?: Promise<void>;

  constructor(readonly source: ClaimedSource<Settings>) {
    this.health = new HealthLog(source);
  }

  start(): void {
    this.ended = this.loop();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.ended;
  }

  protected get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** One connection, or one look for files. What it throws shows in the health, and it runs again. */
  protected abstract round(): Promise<void>;

  /** Asked once after each round. */
  protected abstract pauseS(tookS: number, error: unknown): number;

  private async loop(): Promise<void> {
    const { signal } = this;
    // A server may ban an address that keeps coming without its password.
    if (this.source.lost.length > 0) return;
    while (!signal.aborted) {
      const began = performance.now();
      const error = await this.round().catch((thrown: unknown) => thrown);
      if (signal.aborted) return;
      if (error !== undefined) this.health.failedWith(error);
      const pauseS = this.pauseS((performance.now() - began) / 1000, error);
      await sleep(pauseS * 1000, undefined, { signal }).catch(() => undefined);
    }
  }
}
