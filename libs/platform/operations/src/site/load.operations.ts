import { InputError, notFound } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import type { Repositories, Store, StoredLoad } from '@groundshift/store';
import type { Load } from '@groundshift/time-series';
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
    return this.change(networkId, async (repositories) => {
      await repositories.loads.removeReadings(
        (await requireLoad(repositories, networkId, name)).id,
        period,
      );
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
    work: (repositories: Repositories) => Promise<Result>,
  ): Promise<Result> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const result = await work(repositories);
      if ((await repositories.loads.ofNetwork(networkId)).length > MOST_LOADS)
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
