import { Injectable } from '@nestjs/common';
import type { NetworkOverview, StatusView, VelocityView } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { formatGpsTime, HOUR_S } from '@groundshift/geodesy';
import { Operations } from '@groundshift/operations';
import { REFERENCES_FOR_CORRECTION, type SessionLength } from '@groundshift/solutions';
import { type ListedNetwork, type NetworkModel, referencesOf, Store } from '@groundshift/store';
import { hasMoved, significantVelocity, speedOf } from '@groundshift/time-series';
import { settingsView } from './settings-view';

type Sessions = Pick<NetworkOverview, 'first_session' | 'last_session' | 'fixed_in_last_session'>;

function motionOf(
  network: NetworkModel,
  velocities: Map<number, VelocityView>,
): NetworkOverview['motion'] {
  const judged = network.stations
    .flatMap(({ name, seriesId }) => {
      const velocity = velocities.get(seriesId);
      return velocity
        ? { station: name, velocity, speed: speedOf(significantVelocity(velocity)) }
        : [];
    })
    .sort((a, b) => b.speed - a.speed);
  const moving = judged.filter(({ velocity }) => hasMoved(velocity));
  const fastest = moving.at(0);
  return {
    judged: judged.length,
    moving: moving.length,
    fastest: fastest ? { station: fastest.station, velocity: fastest.velocity } : null,
  };
}

/** What the person on duty wants to know of a network at a glance. */
@Injectable()
export class OverviewService {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  async ofTenant(tenantId: string): Promise<NetworkOverview[]> {
    const overviews = [];
    // In turn, so that a tenant of many networks does not take every connection.
    for (const row of await this.store.networks.list(tenantId)) {
      const network = await this.store.networks.model(row.id);
      if (network) overviews.push(await this.describe(network, row));
    }
    return overviews;
  }

  async of(network: NetworkModel): Promise<NetworkOverview> {
    const row = (await this.store.networks.list(network.tenantId, network.id)).at(0);
    if (!row) throw notFound('network', network.name);
    return this.describe(network, row);
  }

  async status({ id }: NetworkModel): Promise<StatusView> {
    const { pending, failed } = await this.operations.work.status(id);
    const { files, refusedFiles } = await this.store.originals.counts(id);
    return { pending, failed, files, refused_files: refusedFiles };
  }

  private async describe(network: NetworkModel, row: ListedNetwork): Promise<NetworkOverview> {
    const references = referencesOf(network).length;
    return {
      name: network.name,
      session: `${network.sessionS / HOUR_S}h` as SessionLength,
      settings: settingsView(network.settings),
      simulated: network.simulated,
      created_at: row.createdAt.toISOString(),
      status: await this.status(network),
      references,
      monitors: network.stations.length - references,
      ...(await this.sessions(network)),
      motion: motionOf(network, await this.store.stationStates.velocities(network.id)),
      open_alarms: { warning: row.warning, critical: row.critical },
    };
  }

  private async sessions({ id, stations }: NetworkModel): Promise<Sessions> {
    const latest = await this.store.stationStates.latest(id);
    if (latest.size === 0)
      return { first_session: null, last_session: null, fixed_in_last_session: 0 };
    const last = Math.max(...[...latest.values()].map(({ start }) => start));
    // Where the correction is possible, a monitor that has fallen back to `direct` is not in order.
    const canCorrect =
      stations.filter(({ role }) => role === 'reference').length >= REFERENCES_FOR_CORRECTION;
    const fixed = stations.filter(({ role, seriesId }) => {
      const solution = latest.get(seriesId);
      if (role !== 'monitor' || solution?.start !== last) return false;
      return solution.status === 'fixed' && !(canCorrect && solution.mode === 'direct');
    });
    return {
      first_session: formatGpsTime((await this.store.products.firstSession(id)) ?? last),
      last_session: formatGpsTime(last),
      fixed_in_last_session: fixed.length,
    };
  }
}
