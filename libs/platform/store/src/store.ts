import { LRUCache } from 'lru-cache';
import {
  type Configuration,
  DEFAULT_LEASE_S,
  SecretBox,
  type WatchedConfig,
  watchedConfig,
  withLateOptimisation,
} from '@groundshift/runtime';
import { Connections } from './connection/connections';
import { Listener } from './connection/listener';
import { Turnstile } from './connection/turnstile';
import { NetworkBusyError } from './connection/unavailable';
import type { NetworkCache } from './networks/network.repository';
import { Repositories } from './repositories';
import { HealthRepository } from './work/health.repository';

const CACHED_NETWORKS = 200;
/** One has the network's lock, and the next is ready for it. */
const TRANSACTIONS_PER_NETWORK = 2;
const UPLOADS_PER_NETWORK = 2;
/** A user's change outlasts a frozen holder of the lock, who loses it after one lease. */
const LEASES_OF_PATIENCE = 2;
/** A worker gives up soon, and turns to other networks. */
const LEASES_OF_BRIEF_PATIENCE = 0.25;
const DEFAULT_LONGEST_S = 1800;

export type StoreSettings = Partial<Pick<Configuration, 'leaseS' | 'longestJobS'>> & {
  secrets?: SecretBox;
};

type Work<Result> = (repositories: Repositories) => Promise<Result>;

/** The connection to PostgreSQL. Its own repositories work outside any transaction. */
export class Store extends Repositories {
  readonly health: HealthRepository;
  private readonly lockers = new Turnstile(TRANSACTIONS_PER_NETWORK);
  private readonly uploaders = new Turnstile(UPLOADS_PER_NETWORK);
  /** The networks whose lock a worker has not got, and since when. */
  private readonly heldUp = new Map<string, number>();

  private constructor(
    readonly url: string,
    private readonly config: WatchedConfig,
    private readonly leaseS: number,
    private readonly connections: Connections,
    private readonly networkCache: NetworkCache,
  ) {
    super(connections, { shared: networkCache, writable: true });
    this.health = new HealthRepository(connections);
  }

  /** No statement and no transaction may take longer than a job. */
  static connect(url: string, settings: StoreSettings = {}): Store {
    const {
      leaseS = DEFAULT_LEASE_S,
      longestJobS = DEFAULT_LONGEST_S,
      secrets = new SecretBox(),
    } = settings;
    const config = watchedConfig(url, leaseS, {
      lock_timeout: Math.ceil(LEASES_OF_PATIENCE * leaseS * 1000),
      statement_timeout: Math.ceil(longestJobS * 1000),
    });
    const connections = new Connections(config, longestJobS, secrets);
    return new Store(url, config, leaseS, connections, new LRUCache({ max: CACHED_NETWORKS }));
  }

  /** Loads Prisma's query compiler, which needs no database and can so be done while one starts. */
  static async loadClient(): Promise<void> {
    const unused = Store.connect('');
    // It plans each query once. V8 would spend over a second on code that then hardly runs again.
    await withLateOptimisation(() => unused.connections.prisma.$connect());
    await unused.close();
  }

  transaction<Result>(work: Work<Result>): Promise<Result> {
    const cache = { shared: this.networkCache, writable: false };
    return this.connections.transaction((database) => work(new Repositories(database, cache)));
  }

  /** A transaction under the network's lock, for a caller who has nothing else to do meanwhile. */
  inNetwork<Result>(networkId: string, work: Work<Result>): Promise<Result> {
    return this.locked(networkId, LEASES_OF_PATIENCE * this.leaseS, work);
  }

  /** The same for a worker, which other networks wait for. It soon gives up with a `NetworkBusyError`. */
  async inNetworkUnlessBusy<Result>(networkId: string, work: Work<Result>): Promise<Result> {
    if (this.heldUp.has(networkId) && (await this.busyNetworks()).has(networkId))
      throw new NetworkBusyError();
    try {
      return await this.locked(networkId, LEASES_OF_BRIEF_PATIENCE * this.leaseS, work);
    } catch (error) {
      if (error instanceof NetworkBusyError && !this.heldUp.has(networkId))
        this.heldUp.set(networkId, performance.now());
      throw error;
    }
  }

  /** A transaction that writes much before it takes the network's lock. */
  forUpload<Result>(networkId: string, work: Work<Result>): Promise<Result> {
    return this.uploaders.pass(networkId, LEASES_OF_PATIENCE * this.leaseS, () =>
      this.transaction(work),
    );
  }

  /** Those that have kept a worker waiting and are locked still, with the seconds since then. */
  async busyNetworks(): Promise<Map<string, number>> {
    const suspects = [...this.heldUp.keys()];
    const locked = suspects.length > 0 ? await this.networks.lockedAmong(suspects) : [];
    for (const id of suspects) if (!locked.includes(id)) this.heldUp.delete(id);
    return new Map([...this.heldUp].map(([id, since]) => [id, (performance.now() - since) / 1000]));
  }

  listen(channel: string, onNotification: (payload?: string) => void): Listener {
    return new Listener(this.config, channel, onNotification);
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  private locked<Result>(
    networkId: string,
    patienceS: number,
    work: Work<Result>,
  ): Promise<Result> {
    const deadline = performance.now() + patienceS * 1000;
    return this.lockers.pass(networkId, patienceS, () =>
      this.transaction(async (repositories) => {
        await repositories.networks.lock(networkId, deadline - performance.now());
        return work(repositories);
      }),
    );
  }
}
