import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@groundshift/diagnostics';
import { isConnectionLoss } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const RETRY_PAUSE_MS = 250;
/** An address that has never answered is more likely wrong than restarting. */
const LONGEST_FIRST_WAIT_MS = 15_000;

const logger = createLogger('process');

/** Takes a step of a server's start. One that fails must leave nothing running, since it is repeated. */
export type Patiently = <Result>(step: () => Promise<Result>) => Promise<Result>;

/**
 * A server waits for PostgreSQL while it starts, as it does while it runs. Once `stopping` is aborted,
 * a step that would wait rejects with its reason.
 */
export function outlastingOutages(
  stopping: AbortSignal,
  longestFirstWaitMs = LONGEST_FIRST_WAIT_MS,
): Patiently {
  let deadline = Date.now() + longestFirstWaitMs;
  return async (step) => {
    for (let failures = 0; ; failures++) {
      try {
        const result = await step();
        deadline = Infinity;
        return result;
      } catch (error) {
        if (!isConnectionLoss(error)) throw error;
        // Only a connection that could not be made is put down to the configuration.
        if (!(error instanceof InputError)) deadline = Infinity;
        if (Date.now() > deadline) throw error;
        if (failures === 0) logger.warn({ reason: String(error) }, 'Waiting for PostgreSQL');
      }
      await sleep(RETRY_PAUSE_MS);
      stopping.throwIfAborted();
    }
  };
}
