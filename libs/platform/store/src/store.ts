import { LRUCache } from 'lru-cache';
import { Connections } from './connection/connections';
import { Listener } from './connection/listener';
import { command } from './connection/statement';
import type { NetworkCache } from './networks/network.repository';
import { Repositories } from './repositories';

const CACHED_NETWORKS = 200;

const PING = command('SELECT');

/** The connection to PostgreSQL. Its own repositories work outside any transaction. */
export class Store extends Repositories {
  private constructor(
    readonly url: string,
    private readonly connections: Connections,
    private readonly networkCache: NetworkCache,
  ) {
    super(connections, { shared: networkCache, writable: true });
  }

  static connect(url: string): Store {
    return new Store(url, new Connections(url), new LRUCache({ max: CACHED_NETWORKS }));
  }

  transaction<Result>(work: (repositories: Repositories) => Promise<Result>): Promise<Result> {
    const cache = { shared: this.networkCache, writable: false };
    return this.connections.transaction((database) => work(new Repositories(database, cache)));
  }

  /** A transaction under the network's lock. */
  inNetwork<Result>(
    networkId: string,
    work: (repositories: Repositories) => Promise<Result>,
  ): Promise<Result> {
    return this.transaction(async (repositories) => {
      await repositories.networks.lock(networkId);
      return work(repositories);
    });
  }

  listen(channel: string, onNotification: () => void): Listener {
    return new Listener(this.url, channel, onNotification);
  }

  async isReachable(): Promise<boolean> {
    return this.sql.run(PING).then(
      () => true,
      () => false,
    );
  }

  close(): Promise<void> {
    return this.connections.close();
  }
}
