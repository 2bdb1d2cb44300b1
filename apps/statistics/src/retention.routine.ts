import { Injectable } from '@nestjs/common';
import { HOUR_S } from '@groundshift/geodesy';
import { Routine } from '@groundshift/jobs';
import { StorageOperations } from '@groundshift/operations';
import { Store } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('retention');

/** Deletes what each network's retention no longer keeps. */
@Injectable()
export class RetentionRoutine extends Routine {
  readonly everyS = 6 * HOUR_S;

  constructor(private readonly store: Store) {
    super();
  }

  async run(): Promise<void> {
    const storage = new StorageOperations(this.store);
    for (const networkId of await this.store.networks.ids()) {
      await storage
        .age(networkId)
        .catch((err: unknown) => logger.warn({ err, networkId }, 'Could not apply the retention'));
    }
  }
}
