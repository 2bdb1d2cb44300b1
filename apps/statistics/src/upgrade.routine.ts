import { Injectable } from '@nestjs/common';
import { DAY_S } from '@groundshift/geodesy';
import { Routine } from '@groundshift/jobs';
import { Priority, Store, task } from '@groundshift/store';

/** Has the series that an earlier release analysed judged again, without waiting for new data. */
@Injectable()
export class UpgradeRoutine extends Routine {
  readonly everyS = DAY_S;

  constructor(private readonly store: Store) {
    super();
  }

  async run(): Promise<void> {
    for (const networkId of await this.store.networks.ids()) {
      const outdated = await this.store.analyses.outdated(networkId);
      if (outdated.length === 0) continue;
      const owed = outdated.map((seriesId) => task('series', { seriesId }));
      await this.store.inNetwork(networkId, ({ tasks }) =>
        tasks.owe(networkId, owed, { priority: Priority.backlog }),
      );
    }
  }
}
