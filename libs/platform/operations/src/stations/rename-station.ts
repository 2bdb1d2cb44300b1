import { InputError } from '@groundshift/diagnostics';
import { HOUR_S } from '@groundshift/geodesy';
import { stationKey } from '@groundshift/stations';
import {
  findStation,
  type NetworkModel,
  type NetworkStation,
  type Repositories,
} from '@groundshift/store';

const NAMING_FIELDS = ['station', 'other_station'];

/** Gives a station another id everywhere: in rules, alarms, sources and settings. Call it under the network's lock. */
export async function renameStation(
  repositories: Repositories,
  network: NetworkModel,
  station: NetworkStation,
  name: string,
): Promise<void> {
  const { tables, rules, sources, alarms } = repositories;
  const holder = findStation(network, name);
  const retired = (await tables.retired(network.id)).find(
    (one) => stationKey(one.station.id) === stationKey(name),
  );
  if (retired ?? (holder && holder.id !== station.id)) {
    throw new InputError(
      'station-exists',
      `There is a ${retired ? 'retired ' : ''}station ${name} already.`,
    );
  }
  const isOld = (value: unknown): boolean =>
    typeof value === 'string' && stationKey(value) === stationKey(station.name);
  const renamed = <Fields extends object>(fields: Fields): Fields | undefined => {
    const naming = Object.entries(fields).filter(
      ([field, value]) => NAMING_FIELDS.includes(field) && isOld(value),
    );
    return naming.length > 0
      ? { ...fields, ...Object.fromEntries(naming.map(([field]) => [field, name])) }
      : undefined;
  };

  const formerNames = [...station.formerNames, station.name].filter(
    (one) => stationKey(one) !== stationKey(name),
  );
  await tables.rename(station.id, name, formerNames);
  await alarms.renameStation(network.id, station.name, name);
  for (const { id, rule } of await rules.ofNetwork(network.id)) {
    const changed = renamed(rule);
    if (changed) await rules.replace(id, changed);
  }
  for (const { id, settings } of await sources.ofNetwork(network.id)) {
    if (renamed(settings)) await sources.setStation(id, name);
  }
  const site = await repositories.sites.of(network.id);
  const described = site.stations.filter(({ key }) => isOld(key) || key !== stationKey(name));
  if (described.some(({ key }) => isOld(key))) {
    const stations = described.map((one) =>
      isOld(one.key) ? { ...one, key: stationKey(name) } : one,
    );
    await repositories.sites.save(network.id, { ...site, stations });
  }
  const references = network.settings.references?.map((one) => (isOld(one) ? name : one));
  const settings = { ...network.settings, references };
  await tables.changeNetwork(network.id, {
    ...network,
    sessionHours: network.sessionS / HOUR_S,
    settings,
  });
}
