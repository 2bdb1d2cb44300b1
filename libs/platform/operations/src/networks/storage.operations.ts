import { retentionSchema, type RetentionView, type StorageView } from '@groundshift/contracts';
import { DAY_S, formatGpsTime, fromUtc, type GpsTime, spanAround } from '@groundshift/geodesy';
import {
  namedSeriesOf,
  type NetworkModel,
  type Repositories,
  type Store,
} from '@groundshift/store';
import { audit, changeOf } from '../access/audit';
import { headerStepsOf } from '../analyses/known-steps';
import { changeNetwork, requireNetwork } from './network-access';

/** An archive is old when it comes. It gets this long to be uploaded whole and solved. */
const MOST_DAYS_OF_GRACE = 7;
/** Keeps the network's lock short. */
const DELETIONS_AT_ONCE = 500;

const daysAgo = (days: number): Date => new Date(Date.now() - days * DAY_S * 1000);

/** The start of the first day that is too young to lose anything, or is still being worked on. */
async function horizonOf(
  { storage }: Repositories,
  { id, closedBefore }: NetworkModel,
  days: number,
): Promise<GpsTime> {
  const inUse = await storage.firstInUse(
    id,
    daysAgo(Math.min(days, MOST_DAYS_OF_GRACE)),
    closedBefore ?? 0,
  );
  return spanAround(Math.min(fromUtc(daysAgo(days)), inUse), DAY_S).start;
}

/** A short session reads the day before it too. */
const firstNeeded = (closedBefore: GpsTime): GpsTime => closedBefore - DAY_S;

/** Closes no more than there is data for, so that an empty network still takes an archive. */
async function closeSessions(
  repositories: Repositories,
  network: NetworkModel,
  days: number,
): Promise<GpsTime | null> {
  const { storage, knownSteps } = repositories;
  const ids = network.stations.map(({ id }) => id);
  const last = await storage.lastBlockBefore(ids, await horizonOf(repositories, network, days));
  if (last === undefined || last < (network.closedBefore ?? 0)) return network.closedBefore;
  const closedBefore = spanAround(last, DAY_S).end;
  await storage.closeBefore(network.id, closedBefore);
  // The changes of antenna must outlive the headers that show them.
  const entered = await knownSteps.entered(ids);
  for (const { stationId, ...step } of await headerStepsOf(repositories, network.stations)) {
    const isKept = entered.some((one) => one.stationId === stationId && one.time === step.time);
    if (step.time < firstNeeded(closedBefore) && !isKept) await knownSteps.add(stationId, step);
  }
  return closedBefore;
}

/** What a network's data takes up, and for how long it is kept. */
export class StorageOperations {
  constructor(private readonly store: Store) {}

  async read({ id, closedBefore }: NetworkModel): Promise<StorageView> {
    return {
      bytes: await this.store.storage.bytes(id),
      retention: retentionSchema.parse(await this.store.storage.retention(id)),
      closed_before: closedBefore === null ? null : formatGpsTime(closedBefore),
    };
  }

  setRetention(networkId: string, after: RetentionView): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const before = await repositories.storage.retention(networkId);
      await repositories.storage.setRetention(networkId, after);
      await audit(repositories, network, changeOf('network', network.name, { before, after }));
    });
  }

  /** Deletes what the network's retention no longer keeps. */
  async age(id: string): Promise<void> {
    const { storage } = this.store;
    const { originals_days, blocks_days, epochs_days, products_days, revisions_days, logs_days } =
      await storage.retention(id);
    if (originals_days) {
      await this.inPortions(id, (locked) =>
        locked.storage.ageOriginals(id, daysAgo(originals_days), DELETIONS_AT_ONCE),
      );
    }
    const closedBefore =
      blocks_days &&
      (await changeNetwork(this.store, id, (locked, network) =>
        closeSessions(locked, network, blocks_days),
      ));
    if (closedBefore) {
      await this.inPortions(id, (locked) =>
        locked.storage.ageBlocks(id, firstNeeded(closedBefore), DELETIONS_AT_ONCE),
      );
    }
    if (products_days) {
      await this.inPortions(id, async (locked, network) =>
        locked.storage.ageProducts(
          id,
          await horizonOf(locked, network, products_days),
          DELETIONS_AT_ONCE,
        ),
      );
    }
    if (epochs_days) await storage.ageEpochs(id, fromUtc(daysAgo(epochs_days)));
    if (logs_days) await storage.ageLogs(id, daysAgo(logs_days));
    if (!revisions_days) return;
    for (const { seriesId } of namedSeriesOf(await requireNetwork(this.store, id))) {
      await storage.ageRevisions(seriesId, daysAgo(revisions_days));
    }
  }

  private async inPortions(
    networkId: string,
    deletion: (locked: Repositories, network: NetworkModel) => Promise<number>,
  ): Promise<void> {
    while ((await changeNetwork(this.store, networkId, deletion)) === DELETIONS_AT_ONCE);
  }
}
