import { Injectable } from '@nestjs/common';
import { greatest, max } from 'd3-array';
import { ALARM_LEVELS, isAboutMovement } from '@groundshift/alarms';
import type { NetworkOverview, StatusView } from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { formatGpsTime, HOUR_S } from '@groundshift/geodesy';
import { Operations, settingsView } from '@groundshift/operations';
import { Mailer } from '@groundshift/outbound';
import { REFERENCES_FOR_CORRECTION, type SessionLength } from '@groundshift/solutions';
import { type ListedNetwork, type NetworkModel, referencesOf, Store } from '@groundshift/store';
import {
  type MotionState,
  significantVelocity,
  speedOf,
  urgencyOf,
} from '@groundshift/time-series';
import { siteView } from '../site/site.controller';
import { type StationState, stationStates } from '../stations/station-states';

type Sessions = Pick<NetworkOverview, 'first_session' | 'last_session' | 'fixed_in_last_session'>;

function motionOf(states: StationState[]): NetworkOverview['motion'] {
  const inState = (wanted: MotionState): StationState[] =>
    states.filter(({ state }) => state === wanted);
  const [moving, awaiting] = [inState('moving'), inState('awaiting-confirmation')];
  const fastest = greatest(
    moving.flatMap(({ station, velocity }) =>
      velocity ? { station: station.name, velocity } : [],
    ),
    ({ velocity }) => speedOf(significantVelocity(velocity)),
  );
  const candidates = moving.length > 0 ? moving : awaiting;
  const level = ALARM_LEVELS.findLast((one) => candidates.some((c) => c.alarm_level === one));
  const foremost = greatest(
    candidates.filter(({ alarm_level }) => alarm_level === (level ?? null)),
    ({ motion }) => urgencyOf(motion),
  );
  return {
    judged: states.filter(({ velocity }) => velocity).length,
    moving: moving.length,
    fastest: fastest ?? null,
    awaiting_confirmation: awaiting.length,
    unjudged: states.filter(
      ({ station, unjudged_because }) => station.role === 'monitor' && unjudged_because,
    ).length,
    foremost: foremost ? { station: foremost.station.name, motion: foremost.motion } : null,
  };
}

/** What the person on duty wants to know of a network at a glance. */
@Injectable()
export class OverviewService {
  private readonly hasMailServer = Mailer.fromEnvironment().hasServer;

  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  async ofTenant(tenantId: string, only: string[] | null): Promise<NetworkOverview[]> {
    const overviews = [];
    // In turn, so that a tenant of many networks does not take every connection.
    for (const row of await this.store.networks.list(tenantId)) {
      if (only?.includes(row.id) === false) continue;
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
    const states = await stationStates(this.store, network);
    return {
      name: network.name,
      session: `${network.sessionS / HOUR_S}h` as SessionLength,
      settings: settingsView(network.settings),
      simulated: network.simulated,
      created_at: row.createdAt.toISOString(),
      status: await this.status(network),
      site: siteView(await this.store.sites.of(network.id)),
      references,
      monitors: network.stations.length - references,
      ...(await this.sessions(network, states)),
      motion: motionOf(states),
      notices: await this.notices(network),
      open_alarms: { warning: row.warning, critical: row.critical },
    };
  }

  private async notices({ id }: NetworkModel): Promise<NetworkOverview['notices']> {
    const { rules, channels, deliveries } = this.store;
    const enabled = (await channels.ofNetwork(id)).filter(({ settings }) => settings.enabled);
    const { count, error } = await deliveries.failing(id);
    return {
      rules: (await rules.ofNetwork(id)).filter(
        ({ rule }) => rule.enabled && isAboutMovement(rule.kind),
      ).length,
      channels: enabled.filter(({ settings }) => settings.kind === 'webhook' || settings.alarms)
        .length,
      failing: count,
      error,
      lacks_mail_server:
        !this.hasMailServer && enabled.some(({ settings }) => settings.kind === 'email'),
    };
  }

  private async sessions(
    { id, stations }: NetworkModel,
    states: StationState[],
  ): Promise<Sessions> {
    const last = max(states, ({ latest }) => latest?.start);
    if (last === undefined)
      return { first_session: null, last_session: null, fixed_in_last_session: 0 };
    // Where the correction is possible, a monitor that has fallen back to `direct` is not in order.
    const canCorrect =
      stations.filter(({ role }) => role === 'reference').length >= REFERENCES_FOR_CORRECTION;
    const fixed = states.filter(({ station: { role }, latest: solution }) => {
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
