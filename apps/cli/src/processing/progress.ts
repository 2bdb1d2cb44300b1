import { setTimeout as sleep } from 'node:timers/promises';
import { SingleBar } from 'cli-progress';

const SHORTEST_POLL_MS = 40;
/** Counting a large backlog is slow, and must not take the database from the work itself. */
const PAUSE_PER_POLL_TIME = 15;

/** A bar on a terminal. Elsewhere each stage is named once, so that logs stay short. */
export class Progress {
  private readonly bar = new SingleBar({
    format: '{stage} {bar} {percentage}%',
    clearOnComplete: true,
    // It would otherwise stay off after Ctrl-C.
    linewrap: true,
  });
  private stage?: string;

  show(stage: string, done: number, total: number): void {
    if (stage !== this.stage) {
      if (this.stage === undefined) this.bar.start(1, 0, { stage });
      if (!process.stderr.isTTY) console.error(`${stage}...`);
      this.stage = stage;
    }
    this.bar.update(total > 0 ? done / total : 0, { stage });
  }

  clear(): void {
    this.bar.stop();
    this.stage = undefined;
  }
}

/** Asks until the answer is true. */
export async function pollUntil(isDone: () => Promise<boolean>): Promise<void> {
  for (;;) {
    const began = performance.now();
    if (await isDone()) return;
    const pauseMs = PAUSE_PER_POLL_TIME * (performance.now() - began);
    await sleep(Math.min(Math.max(SHORTEST_POLL_MS, pauseMs), 10 * SHORTEST_POLL_MS));
  }
}
