import { once } from 'node:events';
import { createLogger } from '@groundshift/telemetry';
import { ExitStatus } from '../exit-status';
import { outlastingOutages, type Patiently } from './outlast-outages';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** Work that is cut off after this is queued again. The files in deploy/ wait a little longer. */
const LONGEST_DRAIN_MS = 50_000;

export interface Startup {
  /** Names something to stop at the end. The last that was started is the first to stop. */
  atEnd: (stop: () => Promise<unknown>) => void;
  patiently: Patiently;
}

/** npm forwards a terminal's Ctrl-C, so one key press arrives twice within this time. */
const ECHO_MS = 500;

const logger = createLogger('process');

function abandon(reason: string): never {
  logger.warn(`${reason}. Unfinished work will be queued again`);
  process.exit(ExitStatus.ourFault);
}

/** Aborts at the first signal. A second Ctrl-C, or a drain that takes too long, ends the process. */
function stopRequest(): AbortSignal {
  const request = new AbortController();
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      if (request.signal.aborted) return;
      logger.info({ signal }, 'Finishing the work in progress');
      setTimeout(() => process.once('SIGINT', () => abandon('Interrupted again')), ECHO_MS).unref();
      setTimeout(() => abandon('Draining took too long'), LONGEST_DRAIN_MS).unref();
      request.abort();
    });
  }
  return request.signal;
}

/** Starts a server's parts, and stops them in reverse at SIGTERM or SIGINT, or if one fails to start. */
export async function runUntilStopped(start: (startup: Startup) => Promise<void>): Promise<void> {
  const stops: (() => Promise<unknown>)[] = [];
  // What a server prints is part of its log, and a full log disk must not end it.
  for (const stream of [process.stdout, process.stderr])
    stream.removeAllListeners('error').on('error', () => undefined);
  const stopping = stopRequest();
  const stopped = once(stopping, 'abort');
  try {
    await start({ atEnd: (stop) => stops.unshift(stop), patiently: outlastingOutages(stopping) });
    await stopped;
  } catch (error) {
    if (error !== stopping.reason) throw error;
  } finally {
    for (const stop of stops) {
      await stop().catch((err: unknown) => logger.warn({ err }, 'A part did not stop cleanly'));
    }
  }
}
