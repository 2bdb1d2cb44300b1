import { constants } from 'node:os';
import type { Platform } from '@groundshift/jobs';
import { type Configuration, openDatabase, type ThreadPool } from '@groundshift/runtime';
import { setLogLevel } from '@groundshift/telemetry';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A shell reports a process that a signal ended as this plus the signal's number. */
const SIGNAL_STATUS_BASE = 128;

/**
 * For a command that runs to its end. Ctrl-C stops the embedded database before the process exits;
 * work that was cut off stays owed in a lasting store. The services load while the database starts.
 */
export async function withPlatform<Result>(
  configuration: Configuration,
  work: (platform: Platform) => Promise<Result>,
  meanwhile?: (threads: ThreadPool) => Promise<unknown>,
): Promise<Result> {
  // Failures are reported in words at the end.
  if (!process.env.LOG_LEVEL) setLogLevel('silent');
  const database = openDatabase(configuration);
  let interruption: Promise<never> | undefined;
  const interrupt = (signal: NodeJS.Signals): void => {
    interruption ??= database
      .then((server) => server.stop())
      .catch(() => undefined)
      .then(() => process.exit(SIGNAL_STATUS_BASE + constants.signals[signal]));
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  try {
    const opening = import('@groundshift/jobs').then(({ Platform }) =>
      Platform.open(configuration, database, meanwhile),
    );
    const [platform] = await Promise.all([opening, database]);
    try {
      return await work(platform);
    } finally {
      await interruption;
      await platform.close();
    }
  } finally {
    await interruption;
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  }
}
