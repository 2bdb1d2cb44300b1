import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('jobs');

/** Runs some work now, after every pause and whenever woken, but never twice at once. */
export class Repeating {
  private stopped = false;
  private woken = false;
  private endPause?: () => void;
  private readonly ended: Promise<void>;

  constructor(
    private readonly name: string,
    private readonly pauseS: number,
    private readonly work: () => Promise<void>,
  ) {
    this.ended = this.loop();
  }

  wake(): void {
    this.woken = true;
    this.endPause?.();
  }

  /** Resolves when the round in progress has ended. */
  stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    return this.ended;
  }

  private async loop(): Promise<void> {
    let failing = false;
    while (!this.stopped) {
      this.woken = false;
      try {
        await this.work();
        failing = false;
      } catch (err) {
        // An outage is logged once, not at every round.
        if (!failing) logger.warn({ err }, `${this.name} failed, and will be tried again`);
        failing = true;
      }
      if (!this.woken) await this.pause();
    }
  }

  private pause(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.pauseS * 1000);
      this.endPause = () => resolve(clearTimeout(timer));
    });
  }
}
