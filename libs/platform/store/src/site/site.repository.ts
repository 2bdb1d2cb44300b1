import { stationKey } from '@groundshift/stations';
import type { Axis } from '@groundshift/time-series';
import { Repository } from '../connection/repository';
import { fromJson, jsonField } from '../connection/values';

export interface StationDetails {
  description: string;
  group: string | null;
  axis: Axis | null;
}

export interface StationGroup {
  name: string;
  description: string;
  axis: Axis | null;
}

/** A place on the ground, and its pixel on the site plan. */
export interface PlanAnchor {
  latitude: number;
  longitude: number;
  x: number;
  y: number;
}

export interface SiteDescription {
  timeZone: string;
  groups: StationGroup[];
  /** By `stationKey`, so that they outlast a new station table. */
  stations: (StationDetails & { key: string })[];
  plan: { mediaType: string; sha256: string; anchors: PlanAnchor[] } | null;
}

const UNDESCRIBED: SiteDescription = { timeZone: 'UTC', groups: [], stations: [], plan: null };

/** What was entered for the station itself. */
export function ownDetailsOf({ stations }: SiteDescription, name: string): StationDetails {
  const key = stationKey(name);
  const {
    description = '',
    group = null,
    axis = null,
  } = stations.find((one) => one.key === key) ?? {};
  return { description, group, axis };
}

/** A station without an axis of its own has its group's. */
export function detailsOf(site: SiteDescription, name: string): StationDetails {
  const own = ownDetailsOf(site, name);
  return {
    ...own,
    axis: own.axis ?? site.groups.find((group) => group.name === own.group)?.axis ?? null,
  };
}

/** Write under the network's lock. */
export class SiteRepository extends Repository {
  async of(networkId: string): Promise<SiteDescription> {
    const row = await this.prisma.site.findFirst({
      where: { networkId },
      select: { details: true },
    });
    return row ? fromJson(row.details) : UNDESCRIBED;
  }

  /** `image` replaces the plan's; null removes it. */
  async save(networkId: string, site: SiteDescription, image?: Uint8Array | null): Promise<void> {
    const values = { details: jsonField(site), plan: image && new Uint8Array(image) };
    await this.prisma.site.upsert({
      where: { networkId },
      create: { networkId, ...values },
      update: values,
      select: { networkId: true },
    });
  }

  async planImage(networkId: string): Promise<Uint8Array | undefined> {
    return (
      (await this.prisma.site.findFirst({ where: { networkId }, select: { plan: true } }))?.plan ??
      undefined
    );
  }
}
