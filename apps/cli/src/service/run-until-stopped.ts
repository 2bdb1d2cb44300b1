import { createLogger } from '@groundshift/telemetry';
import { ExitStatus } from '../exit-status';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** Work that is cut off after this is queued again. The files in deploy/ wait a little longer. */
const LONGEST_DRAIN_MS = 50_000;

/** Names something to stop at the end. The last that was started is the first to stop. */
export type AtEnd = (stop: () => Promise<unknown>) => void;

/** npm forwards a terminal's Ctrl-C, so one key press arrives twice within this time. */
const ECHO_MS = 500;

const logger = createLogger('process');

function abandon(reason: string): never {
  logger.warn(`${reason}. Unfinished work will be queued again`);
  process.exit(ExitStatus.ourFault);
}

/** Resolves at the first signal. A second Ctrl-C, or a drain that takes too long, ends the process. */
function stopRequested(): Promise<void> {
  let stopping = false;
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        if (stopping) return;
        stopping = true;
        logger.info({ signal }, 'Finishing the work in progress');
        setTimeout(
          () => process.once('SIGINT', () => abandon('Interrupted again')),
          ECHO_MS,
        ).unref();
        setTimeout(() => abandon('Draining took too long'), LONGEST_DRAIN_MS).unref();
        resolve();
      });
    }
  });
}

/** Starts a server's parts, and stops them in reverse at SIGTERM or SIGINT, or if one fails to start. */
export async function runUntilStopped(start: (atEnd: AtEnd) => Promise<void>): Promise<void> {
  const stops: (() => Promise<unknown>)[] = [];
  const stopped = stopRequested();
  try {
    await start((stop) => stops.unshift(stop));
    await stopped;
  } finally {
    for (const stop of stops) {
      await stop().catch((err: unknown) => logger.warn({ err }, 'A part did not stop cleanly'));
    }
  }
}
