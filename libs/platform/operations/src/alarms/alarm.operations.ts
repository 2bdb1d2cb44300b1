import { isSolutionRule, needsAxis, type Rule, watches } from '@groundshift/alarms';
import { InputError, notFound } from '@groundshift/diagnostics';
import {
  detailsOf,
  findStation,
  type NetworkModel,
  type OwedTask,
  type Repositories,
  type SiteDescription,
  type Store,
  type StoredRule,
  task,
  toAlarm,
} from '@groundshift/store';
import { audit, changeOf } from '../access/audit';
import { changeNetwork } from '../networks/network-access';
import { withdrawUnwatched } from './alarm-record';

/** Each rule is judged for every station after every burst of solutions. */
const MOST_RULES = 5000;

/** A rule on a station that does not exist would look like a watch and be none. */
function checkStations(rule: Rule, network: NetworkModel): void {
  const names = [
    'station' in rule ? rule.station : null,
    'other_station' in rule ? rule.other_station : null,
  ];
  const unknown = names.find((name) => name !== null && !findStation(network, name));
  if (unknown) throw new InputError('unknown-station', `${unknown} is not in the station table.`);
}

/** Refuses a rule on a group, an axis or a load that does not exist. Resolves to the site. */
async function checkRule(
  { sites, loads }: Repositories,
  rule: Rule,
  network: NetworkModel,
): Promise<SiteDescription> {
  checkStations(rule, network);
  const site = await sites.of(network.id);
  if (
    'group' in rule &&
    rule.group !== null &&
    site.groups.every(({ name }) => name !== rule.group)
  )
    throw new InputError('unknown-group', `There is no group named ${rule.group}.`);
  const isWatched = ({ name, role }: NetworkModel['stations'][number]): boolean =>
    watches(rule, { id: name, role, ...detailsOf(site, name) });
  if (needsAxis(rule) && !network.stations.some(isWatched))
    throw new InputError(
      'no-axis',
      'No station that this rule watches has an axis. Give the station or its group one first.',
    );
  const known = 'loads' in rule ? await loads.ofNetwork(network.id) : [];
  const unknown =
    'loads' in rule && rule.loads?.find((name) => known.every((load) => load.name !== name));
  if (unknown) throw new InputError('unknown-load', `There is no load named ${unknown}.`);
  return site;
}

/** Rules that depend on the clock need none: they are judged every minute. */
export function judgementsFor(
  { id, rule }: StoredRule,
  network: NetworkModel,
  site: SiteDescription,
): OwedTask[] {
  if (!rule.enabled || !isSolutionRule(rule)) return [];
  if (rule.kind === 'differential-settlement') return [task('settlement', { ruleId: id })];
  return network.stations
    .filter(({ name, role }) => watches(rule, { id: name, role, ...detailsOf(site, name) }))
    .map(({ seriesId }) => task('series', { seriesId }));
}

async function requireRule(
  { rules }: Repositories,
  networkId: string,
  id: string,
): Promise<StoredRule> {
  const rule = (await rules.ofNetwork(networkId)).find((one) => one.id === id);
  if (!rule) throw notFound('rule', id);
  return rule;
}

/** Rules, and what people do to alarms. A new or changed rule is judged at once. */
export class AlarmOperations {
  constructor(private readonly store: Store) {}

  rule(networkId: string, id: string): Promise<StoredRule> {
    return requireRule(this.store, networkId, id);
  }

  addRule(networkId: string, rule: Rule): Promise<StoredRule> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const { rules, tasks } = repositories;
      const site = await checkRule(repositories, rule, network);
      if ((await rules.ofNetwork(networkId)).length >= MOST_RULES) {
        throw new InputError('too-many-rules', `A network can have ${MOST_RULES} rules at most.`);
      }
      const [added] = await rules.add(networkId, [rule]);
      await tasks.owe(networkId, judgementsFor(added, network, site));
      await audit(repositories, network, changeOf('rule', rule.name, { after: rule }));
      return added;
    });
  }

  replaceRule(networkId: string, id: string, rule: Rule): Promise<StoredRule> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const old = await requireRule(repositories, networkId, id);
      const replaced = { ...old, rule };
      const site = await checkRule(repositories, rule, network);
      await repositories.rules.replace(id, rule);
      await withdrawUnwatched(repositories, network);
      await repositories.tasks.owe(networkId, judgementsFor(replaced, network, site));
      await audit(
        repositories,
        network,
        changeOf('rule', rule.name, { before: old.rule, after: rule }),
      );
      return replaced;
    });
  }

  /** Its alarms clear, and their history stays. */
  removeRule(networkId: string, id: string): Promise<void> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const { rule } = await requireRule(repositories, networkId, id);
      await audit(repositories, network, changeOf('rule', rule.name, { before: rule }));
      await repositories.rules.remove(id);
      await withdrawUnwatched(repositories, network);
    });
  }

  /** Doing it again adds the note to the history. A cleared alarm stays cleared. */
  acknowledge(
    networkId: string,
    id: string,
    { note, by }: { note: string; by: string },
  ): Promise<void> {
    return this.store.inNetwork(networkId, async ({ alarms, events }) => {
      const alarm = (await alarms.list(networkId, { id })).at(0);
      if (!alarm) throw notFound('alarm', id);
      const now = new Date();
      const state = alarm.state === 'cleared' ? 'cleared' : 'acknowledged';
      const after = { ...alarm, state, acknowledgedAt: alarm.acknowledgedAt ?? now } as const;
      await alarms.save(networkId, [after]);
      await events.add(networkId, [
        { type: 'alarm', event: 'acknowledged', alarm: toAlarm(after) },
      ]);
      const at = now.toISOString();
      await alarms.addEvents([
        { alarmId: id, event: 'acknowledged', level: alarm.level, message: note, at, by },
      ]);
    });
  }
}
