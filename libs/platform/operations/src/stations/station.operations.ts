import { isDeepStrictEqual } from 'node:util';
import type { ChangeView } from '@groundshift/contracts';
import { InputError, type Warning } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { Station } from '@groundshift/stations';
import {
  findStation,
  namedSeriesOf,
  type NetworkModel,
  type NetworkPair,
  type NetworkStation,
  Priority,
  referencesOf,
  type Repositories,
  seriesOfMonitor,
  type Store,
  task,
} from '@groundshift/store';
import { currentTraceparent } from '@groundshift/telemetry';
import { audit, changeOf } from '../access/audit';
import { withdrawUnwatched } from '../alarms/alarm-record';
import { Attributor } from '../files/attribution';
import { changeNetwork, requireNetwork } from '../networks/network-access';
import { checkChosenReferences } from '../networks/network.operations';
import { Consequences } from '../work/consequences';
import { carryOrigins } from './carry-origins';
import { renameStation } from './rename-station';
import { retirementWarnings, tableChanges } from './table-changes';

/** The stored table, in the form in which it is read and written. */
export function stationTableOf({ stations }: NetworkModel): Station[] {
  return stations.map(({ name, role, position, antennaHistory }) => ({
    id: name,
    role,
    position,
    antennaHistory,
  }));
}

function requireStation(network: NetworkModel, name: string): NetworkStation {
  const station = findStation(network, name);
  if (!station) throw new InputError('station-not-found', `The station table has no ${name}.`);
  return station;
}

function requireMonitor(network: NetworkModel, name: string): NetworkStation {
  const station = requireStation(network, name);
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
  // What a retired station has stays as it is.
  const lost = moves.lost.filter(({ stationId }) =>
    after.stations.some(({ id }) => id === stationId),
  );
  const history = new Consequences(repositories, after, { ...terms, priority: Priority.backlog });
  await history.ofMoves({ ...moves, lost });
}

type TableEdit = Station[] | ((present: Station[]) => Station[]);

export interface TableOptions {
  /** Whether to give the outcome and change nothing. */
  dryRun?: boolean;
  /** Done before the edit, which so sees the new id. */
  rename?: { from: string; to: string };
}

export interface TableOutcome {
  network: NetworkModel;
  changes: ChangeView[];
  warnings: Warning[];
}

/** Takes the outcome of a dry run out of its transaction, and so rolls that back. */
class DryRunEnd extends Error {
  constructor(readonly outcome: TableOutcome) {
    super('A dry run has ended');
  }
}

async function changeTable(
  repositories: Repositories,
  before: NetworkModel,
  edit: TableEdit,
  { dryRun, rename }: TableOptions,
): Promise<TableOutcome> {
  const { id } = before;
  const wereRetired = (await repositories.tables.retired(id)).map(({ stationId }) => stationId);
  const alarms = await repositories.alarms.list(id, { state: 'active' });
  if (rename)
    await renameStation(repositories, before, requireStation(before, rename.from), rename.to);
  const present = stationTableOf(await requireNetwork(repositories, id));
  await repositories.tables.putStations(id, Array.isArray(edit) ? edit : edit(present));
  await repositories.networks.markChanged(id);
  const edited = await requireNetwork(repositories, id);
  checkChosenReferences(edited);
  const warnings = [
    ...retirementWarnings(before, edited, alarms),
    ...(await carryOrigins(repositories, before, edited)),
  ];
  const network = await requireNetwork(repositories, id);
  const outcome = { network, changes: tableChanges(before, network, wereRetired), warnings };
  if (dryRun) throw new DryRunEnd(outcome);
  await audit(repositories, network, outcome.changes);
  await withdrawUnwatched(repositories, network);
  await oweForNewTable(repositories, before, network);
  // The solutions of a station that is back may not change, and its alarms must be judged all the same.
  const restored = network.stations.filter((station) => wereRetired.includes(station.id));
  const seriesIds = restored.flatMap((station) => seriesOfMonitor(network, station.id));
  await repositories.tasks.owe(
    id,
    seriesIds.map((seriesId) => task('series', { seriesId })),
    { priority: Priority.backlog },
  );
  return outcome;
}

export class StationOperations {
  constructor(private readonly store: Store) {}

  /**
   * Replaces the station table, and solves again whatever that affects. Give a function to change
   * the present table, which nobody else can change meanwhile.
   */
  async change(
    networkId: string,
    edit: TableEdit,
    options: TableOptions = {},
  ): Promise<TableOutcome> {
    try {
      return await changeNetwork(this.store, networkId, (repositories, before) =>
        changeTable(repositories, before, edit, options),
      );
    } catch (error) {
      if (error instanceof DryRunEnd) return error.outcome;
      throw error;
    }
  }

  /** The same, for a caller who needs only the network. */
  async put(networkId: string, edit: TableEdit): Promise<NetworkModel> {
    return (await this.change(networkId, edit)).network;
  }

  /**
   * Makes the offsets of one series, or of all, count from the solutions of the day that begins at `zeroTime`.
   * With null their origins are chosen anew, as for a new series.
   */
  setZeroDate(networkId: string, zeroTime: GpsTime | null, onlySeriesId?: number): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const stored = await repositories.series.ofNetwork(networkId);
      const fieldsAt = (time?: GpsTime | null): object => ({
        zero_date: typeof time === 'number' ? formatGpsTime(time) : null,
      });
      for (const { seriesId, name } of namedSeriesOf(network)) {
        if (seriesId !== (onlySeriesId ?? seriesId)) continue;
        const { origin, zeroTime: old } = stored.get(seriesId) ?? {};
        await repositories.series.setOrigin(
          seriesId,
          origin ? { ...origin, held: false } : null,
          zeroTime,
        );
        await repositories.tasks.owe(networkId, [task('series', { seriesId })]);
        await audit(
          repositories,
          network,
          changeOf('origin', name, {
            before: fieldsAt(old),
            after: fieldsAt(zeroTime),
            action: 'changed',
          }),
        );
      }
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
      await audit(repositories, before, changeOf('pair', `${from.name}>${to.name}`, { after: {} }));
      return true;
    });
  }

  /** Its solutions are kept, and come back when it is added again. */
  removePair(networkId: string, first: string, second: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const pair = findPair(network, first, second);
      if (!pair) throw new InputError('pair-not-found', `There is no pair ${first}, ${second}.`);
      await repositories.tables.retirePair(pair.seriesId);
      await audit(
        repositories,
        network,
        changeOf('pair', `${pair.first.name}>${pair.second.name}`, { action: 'retired' }),
      );
      await repositories.networks.markChanged(networkId);
    });
  }
}
