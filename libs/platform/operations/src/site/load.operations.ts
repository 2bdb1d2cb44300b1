import type { ChangeView } from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import {
  isAllTime,
  type NetworkModel,
  type Repositories,
  type Store,
  type StoredLoad,
} from '@groundshift/store';
import type { Load } from '@groundshift/time-series';
import { audit, changeOf } from '../access/audit';
import { judgementsFor } from '../alarms/alarm.operations';
import { changeNetwork } from '../networks/network-access';

const MOST_LOADS = 200;

async function requireLoad(
  { loads }: Repositories,
  networkId: string,
  name: string,
): Promise<StoredLoad> {
  const load = (await loads.ofNetwork(networkId)).find((one) => one.name === name);
  if (!load) throw notFound('load', name);
  return load;
}

/** New readings are data, and no change. */
function loadChanges(before: StoredLoad[], after: StoredLoad[]): ChangeView[] {
  const fieldsIn = (loads: StoredLoad[], name: string): object | undefined => {
    const load = loads.find((one) => one.name === name);
    return load && { kind: load.kind, unit: load.unit };
  };
  return [...new Set([...before, ...after].map(({ name }) => name))].flatMap((name) =>
    changeOf('load', name, { before: fieldsIn(before, name), after: fieldsIn(after, name) }),
  );
}

/** Reservoir levels, rain and the like. A change has the rules that rest on loads judged again. */
export class LoadOperations {
  constructor(private readonly store: Store) {}

  find(networkId: string, name: string): Promise<StoredLoad> {
    return requireLoad(this.store, networkId, name);
  }

  /** Makes it, or changes its kind and unit. */
  put(networkId: string, load: Omit<StoredLoad, 'id'>): Promise<StoredLoad> {
    return this.change(networkId, ({ loads }) => loads.save(networkId, load));
  }

  /** Adds the readings of a file. A load that exists keeps its kind and unit. */
  add(networkId: string, given: Load[]): Promise<StoredLoad[]> {
    return this.change(networkId, async ({ loads }) => {
      const known = await loads.ofNetwork(networkId);
      const stored: StoredLoad[] = [];
      for (const load of given) {
        const existing = known.find(({ name }) => name === load.name);
        if (
          existing?.unit &&
          load.unit &&
          existing.unit.toLowerCase() !== load.unit.toLowerCase()
        ) {
          const reason = `${load.name} is stored in ${existing.unit}, and these readings are in ${load.unit}. Convert them, or give the column another name.`;
          throw new InputError('unit-differs', reason);
        }
        const one = existing ?? (await loads.save(networkId, load));
        await loads.putReadings(one.id, load);
        stored.push(one);
      }
      return stored;
    });
  }

  putReadings(
    networkId: string,
    name: string,
    readings: Pick<Load, 'time' | 'value'>,
  ): Promise<StoredLoad> {
    return this.change(networkId, async (repositories) => {
      const load = await requireLoad(repositories, networkId, name);
      await repositories.loads.putReadings(load.id, readings);
      return load;
    });
  }

  removeReadings(networkId: string, name: string, period: TimeSpan): Promise<void> {
    return this.change(networkId, async (repositories, network) => {
      const { id } = await requireLoad(repositories, networkId, name);
      await repositories.loads.removeReadings(id, period);
      const before = {
        readings: isAllTime(period)
          ? 'all'
          : [period.start, period.end].map(formatGpsTime).join('/'),
      };
      await audit(repositories, network, changeOf('load', name, { before, after: {} }));
    });
  }

  remove(networkId: string, name: string): Promise<void> {
    return this.change(networkId, async (repositories) => {
      const { id } = await requireLoad(repositories, networkId, name);
      const rules = await repositories.rules.ofNetwork(networkId);
      const user = rules.find(({ rule }) => 'loads' in rule && rule.loads?.includes(name));
      if (user) {
        const reason = `The rule "${user.rule.name}" rests on ${name}. Change or delete the rule first.`;
        throw new InputError('load-in-use', reason);
      }
      await repositories.loads.remove(id);
    });
  }

  private change<Result>(
    networkId: string,
    work: (repositories: Repositories, network: NetworkModel) => Promise<Result>,
  ): Promise<Result> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const before = await repositories.loads.ofNetwork(networkId);
      const result = await work(repositories, network);
      const after = await repositories.loads.ofNetwork(networkId);
      await audit(repositories, network, loadChanges(before, after));
      if (after.length > MOST_LOADS)
        throw new InputError('too-many-loads', `A network can have ${MOST_LOADS} loads at most.`);
      const rules = (await repositories.rules.ofNetwork(networkId)).filter(
        ({ rule }) => 'loads' in rule,
      );
      const site = await repositories.sites.of(networkId);
      await repositories.tasks.owe(
        networkId,
        rules.flatMap((rule) => judgementsFor(rule, network, site)),
      );
      return result;
    });
  }
}
