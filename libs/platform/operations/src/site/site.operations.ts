import type { ChangeView } from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { stationKey } from '@groundshift/stations';
import {
  type NetworkModel,
  ownDetailsOf,
  type PlanAnchor,
  Priority,
  sha256Of,
  type SiteDescription,
  type StationDetails,
  type StationGroup,
  type Store,
  task,
  detailsOf,
} from '@groundshift/store';
import { isDeepStrictEqual } from 'node:util';
import { audit, changeOf } from '../access/audit';
import { withdrawUnwatched } from '../alarms/alarm-record';
import { changeNetwork } from '../networks/network-access';

const MOST_GROUPS = 500;

/** By their first bytes. SVG is left out, since it can hold scripts. */
const IMAGE_TYPES: [mediaType: string, start: RegExp][] = [
  ['image/png', /^89504e470d0a1a0a/],
  ['image/jpeg', /^ffd8ff/],
  ['image/webp', /^52494646.{8}57454250/],
];

function withStation(
  site: SiteDescription,
  name: string,
  changes: Partial<StationDetails>,
): SiteDescription {
  const key = stationKey(name);
  const given = Object.fromEntries(
    Object.entries<unknown>(changes).filter(([, value]) => value !== undefined),
  );
  const details = { ...ownDetailsOf(site, name), ...given };
  const { group } = details;
  const isNewGroup = group !== null && site.groups.every((one) => one.name !== group);
  return {
    ...site,
    groups: isNewGroup
      ? [...site.groups, { name: group, description: '', axis: null }]
      : site.groups,
    stations: [...site.stations.filter((one) => one.key !== key), { key, ...details }],
  };
}

/** An axis or a group decides what rules watch, so each is audited like a threshold. */
function siteChanges(
  network: NetworkModel,
  before: SiteDescription,
  after: SiteDescription,
): ChangeView[] {
  const ofBoth = (
    fieldsOf: (site: SiteDescription) => object | undefined,
  ): { before?: object; after?: object } => ({
    before: fieldsOf(before),
    after: fieldsOf(after),
  });
  const groups = new Set([...before.groups, ...after.groups].map(({ name }) => name));
  return [
    ...changeOf(
      'site',
      network.name,
      ofBoth(({ timeZone, plan }) => ({ time_zone: timeZone, plan })),
    ),
    ...[...groups].flatMap((name) =>
      changeOf(
        'group',
        name,
        ofBoth((site) => site.groups.find((group) => group.name === name)),
      ),
    ),
    ...network.stations.flatMap(({ name }) =>
      changeOf(
        'station',
        name,
        ofBoth((site) => ownDetailsOf(site, name)),
      ),
    ),
  ];
}

/** The structure that a network watches: its time zone, groups, axes and plan. */
export class SiteOperations {
  constructor(private readonly store: Store) {}

  setTimeZone(networkId: string, timeZone: string): Promise<SiteDescription> {
    return this.change(networkId, (site) => ({ ...site, timeZone }));
  }

  /** Only the given fields change. A group that does not exist yet is made. */
  describeStations(
    networkId: string,
    changes: Map<string, Partial<StationDetails>>,
  ): Promise<SiteDescription> {
    return this.change(networkId, (site) =>
      [...changes].reduce((before, [name, own]) => withStation(before, name, own), site),
    );
  }

  /** With `members`, exactly those stations are in it afterwards. */
  putGroup(networkId: string, group: StationGroup, members?: string[]): Promise<SiteDescription> {
    return this.change(networkId, (site) => {
      const groups = [...site.groups.filter(({ name }) => name !== group.name), group];
      const stations = site.stations.map((one) =>
        members && one.group === group.name ? { ...one, group: null } : one,
      );
      return (members ?? []).reduce(
        (before, name) => withStation(before, name, { group: group.name }),
        { ...site, groups, stations },
      );
    });
  }

  async removeGroup(networkId: string, name: string): Promise<void> {
    const user = (await this.store.rules.ofNetwork(networkId)).find(
      ({ rule }) => 'group' in rule && rule.group === name,
    );
    if (user) {
      const reason = `The rule "${user.rule.name}" watches the group ${name}, and would watch nothing. Change or delete the rule first.`;
      throw new InputError('group-in-use', reason);
    }
    await this.change(networkId, (site) => {
      if (site.groups.every((group) => group.name !== name)) throw notFound('group', name);
      return {
        ...site,
        groups: site.groups.filter((group) => group.name !== name),
        stations: site.stations.map((one) => (one.group === name ? { ...one, group: null } : one)),
      };
    });
  }

  /** Two anchors place it on the map. Null removes the plan. */
  putPlan(
    networkId: string,
    plan: { image: Buffer; anchors: PlanAnchor[] } | null,
  ): Promise<SiteDescription> {
    if (!plan) return this.change(networkId, (site) => ({ ...site, plan: null }), null);
    const { image, anchors } = plan;
    const mediaType = IMAGE_TYPES.find(([, start]) =>
      start.test(image.toString('hex', 0, 12)),
    )?.[0];
    if (!mediaType)
      throw new InputError('not-an-image', 'The site plan must be a PNG, JPEG or WebP image.');
    return this.change(
      networkId,
      (site) => ({ ...site, plan: { mediaType, sha256: sha256Of(image), anchors } }),
      image,
    );
  }

  /** Stations whose group or axis has changed are judged again, since other rules may watch them now. */
  private change(
    networkId: string,
    edit: (site: SiteDescription) => SiteDescription,
    image?: Uint8Array | null,
  ): Promise<SiteDescription> {
    return changeNetwork(this.store, networkId, async (repositories, network) => {
      const before = await repositories.sites.of(networkId);
      const after = edit(before);
      if (after.groups.length > MOST_GROUPS)
        throw new InputError(
          'too-many-groups',
          `A network can have ${MOST_GROUPS} groups at most.`,
        );
      await repositories.sites.save(networkId, after, image);
      await audit(repositories, network, siteChanges(network, before, after));
      const aimOf = (site: SiteDescription, name: string): object => ({
        ...detailsOf(site, name),
        description: '',
      });
      const changed = network.stations.filter(
        ({ name }) => !isDeepStrictEqual(aimOf(before, name), aimOf(after, name)),
      );
      if (changed.length === 0) return after;
      await withdrawUnwatched(repositories, network);
      const owed = changed.map(({ seriesId }) => task('series', { seriesId }));
      await repositories.tasks.owe(networkId, owed, { priority: Priority.fresh });
      return after;
    });
  }
}
