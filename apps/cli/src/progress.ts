import { setTimeout as sleep } from 'node:timers/promises';
import { SingleBar } from 'cli-progress';

const SHORTEST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
/** Of the time so far: a long run has a large backlog, and counting it takes from the work itself. */
const PAUSE_SHARE = 0.02;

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
  const began = performance.now();
  while (!(await isDone())) {
    const pauseMs = PAUSE_SHARE * (performance.now() - began);
    await sleep(Math.min(Math.max(SHORTEST_PAUSE_MS, pauseMs), LONGEST_PAUSE_MS));
  }
}
