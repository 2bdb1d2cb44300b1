import { isDeepStrictEqual } from 'node:util';
import { InputError } from '@groundshift/diagnostics';
import type { Station } from '@groundshift/stations';
import {
  findStation,
  type NetworkModel,
  type NetworkPair,
  type NetworkStation,
  Priority,
  referencesOf,
  type Repositories,
  type Store,
} from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { Attributor } from '../files/attribution';
import { changeNetwork, requireNetwork } from '../networks/network-access';
import { checkChosenReferences } from '../networks/network.operations';
import { Consequences } from '../work/consequences';

/** The stored table, in the form in which it is read and written. */
export function stationTableOf({ stations }: NetworkModel): Station[] {
  return stations.map(({ name, role, position, antennaHistory }) => ({
    id: name,
    role,
    position,
    antennaHistory,
  }));
}

function requireMonitor(network: NetworkModel, name: string): NetworkStation {
  const station = findStation(network, name);
  if (!station) throw new InputError('station-not-found', `The station table has no ${name}.`);
  if (station.role === 'monitor') return station;
  throw new InputError('invalid-pair', `${station.name} is a reference. A pair is two monitors.`);
}

function findPair(network: NetworkModel, first: string, second: string): NetworkPair | undefined {
  const [from, to] = [findStation(network, first), findStation(network, second)];
  return network.pairs.find((pair) => pair.first === from && pair.second === to);
}

async function oweForNewTable(
  repositories: Repositories,
  before: NetworkModel,
  after: NetworkModel,
): Promise<void> {
  const terms = { traceparent: currentTraceparent() };
  const owed = new Consequences(repositories, after, terms);
  const earlier = new Map(before.stations.map((station) => [station.id, station]));
  const changed = after.stations.filter(
    (station) => earlier.has(station.id) && !isDeepStrictEqual(earlier.get(station.id), station),
  );
  await repositories.warnings.forget(
    after.id,
    changed.map(({ seriesId }) => `antenna:${seriesId}:`),
  );
  await owed.ofStations(changed);
  const order = (network: NetworkModel): number[] => referencesOf(network).map(({ id }) => id);
  if (!isDeepStrictEqual(order(before), order(after))) await owed.ofReferences();
  if (referencesOf(after).every(({ position }) => position)) {
    await repositories.warnings.forget(after.id, ['coordinates']);
  }
  const moves = await (await Attributor.open(repositories, after)).afterNewTable();
  const history = new Consequences(repositories, after, { ...terms, priority: Priority.backlog });
  await history.ofMoves(moves);
}

export class StationOperations {
  constructor(private readonly store: Store) {}

  /**
   * Replaces the station table, and solves again whatever that affects. Give a function to change
   * the present table, which nobody else can change meanwhile.
   */
  put(
    networkId: string,
    table: Station[] | ((present: Station[]) => Station[]),
  ): Promise<NetworkModel> {
    return changeNetwork(this.store, networkId, async (repositories, before) => {
      const stations = Array.isArray(table) ? table : table(stationTableOf(before));
      await repositories.tables.putStations(networkId, stations);
      await repositories.networks.markChanged(networkId);
      const after = await requireNetwork(repositories, networkId);
      checkChosenReferences(after);
      await oweForNewTable(repositories, before, after);
      return after;
    });
  }

  /** Starts the series of the baseline from one monitor to another. Resolves to whether it is new. */
  addPair(networkId: string, first: string, second: string): Promise<boolean> {
    return changeNetwork(this.store, networkId, async (repositories, before) => {
      const [from, to] = [requireMonitor(before, first), requireMonitor(before, second)];
      if (from === to) throw new InputError('invalid-pair', 'A pair is two different monitors.');
      if (findPair(before, first, second)) return false;
      const seriesId = await repositories.tables.addPair(networkId, from.id, to.id);
      await repositories.networks.markChanged(networkId);
      const terms = { traceparent: currentTraceparent() };
      await new Consequences(repositories, before, terms).ofSeries([seriesId], from.id);
      return true;
    });
  }

  removePair(networkId: string, first: string, second: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const pair = findPair(network, first, second);
      if (!pair) throw new InputError('pair-not-found', `There is no pair ${first}, ${second}.`);
      await repositories.tables.removePair(pair.seriesId);
      await repositories.networks.markChanged(networkId);
    });
  }
}
