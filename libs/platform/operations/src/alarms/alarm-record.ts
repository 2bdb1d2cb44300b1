import { randomUUID } from 'node:crypto';
import {
  alarmNotice,
  concerns,
  type Rule,
  type Transition,
  watches,
  withdrawal,
} from '@groundshift/alarms';
import {
  detailsOf,
  findStation,
  type NetworkModel,
  type Repositories,
  type SiteDescription,
  type StoredAlarm,
  type StoredChannel,
  type StoredRule,
  toAlarm,
} from '@groundshift/store';

/** Whose alarm it is. Stations are named as in the table. */
export type AlarmSubject = Pick<
  StoredAlarm,
  'ruleId' | 'ruleName' | 'action' | 'kind' | 'station' | 'otherStation'
>;

export interface AlarmChange extends Transition<StoredAlarm> {
  subject: AlarmSubject;
}

export function subjectOf(
  { id, rule }: StoredRule,
  station?: string,
  otherStation?: string,
): AlarmSubject {
  const stations = { station: station ?? null, otherStation: otherStation ?? null };
  return { ruleId: id, ruleName: rule.name, action: rule.action, kind: rule.kind, ...stations };
}

/** The alarms of one subject, parted as the life cycle takes them. */
export function alarmsOf(
  alarms: StoredAlarm[],
  subject: AlarmSubject,
): { standing: StoredAlarm[]; cleared: StoredAlarm[] } {
  const fields = ['ruleId', 'kind', 'station', 'otherStation'] as const;
  const own = alarms.filter((alarm) => fields.every((field) => alarm[field] === subject[field]));
  return {
    standing: own.filter(({ state }) => state !== 'cleared'),
    cleared: own.filter(({ state }) => state === 'cleared'),
  };
}

function changedAlarm({ subject, before, after }: AlarmChange, now: Date): StoredAlarm {
  return {
    ...after,
    ...subject,
    id: before?.id ?? randomUUID(),
    openedAt: before?.openedAt ?? now,
    acknowledgedAt: after.acknowledged ? (before?.acknowledgedAt ?? now) : null,
    clearedAt: after.state === 'cleared' ? (before?.clearedAt ?? now) : null,
  };
}

/** Writes alarms, their history and their notices together. Call it under the network's lock. */
export async function recordAlarms(
  repositories: Repositories,
  network: NetworkModel,
  changes: AlarmChange[],
): Promise<void> {
  const now = new Date();
  const changed = changes.map((change) => ({ ...change, alarm: changedAlarm(change, now) }));
  await repositories.alarms.save(
    network.id,
    changed.map(({ alarm }) => alarm),
  );
  await repositories.alarms.addEvents(
    changed.flatMap(({ event, alarm: { id, level, message, withdrawn } }) => {
      const usual = event === 'cleared' ? 'The condition no longer holds.' : message;
      return event
        ? {
            alarmId: id,
            event,
            level,
            message: withdrawn ?? usual,
            at: now.toISOString(),
            by: null,
          }
        : [];
    }),
  );
  await repositories.events.add(
    network.id,
    changed.flatMap(({ event, alarm }) =>
      event ? { type: 'alarm', event, alarm: toAlarm(alarm) } : [],
    ),
  );
  if (!changed.some(({ news }) => news)) return;
  const channels = await repositories.channels.ofNetwork(network.id);
  const told = await repositories.reminders.told(
    changed.flatMap(({ news, alarm }) => (news ? alarm.id : [])),
  );
  // A channel that is escalated to hears of an alarm only from its first reminder on.
  const hears = ({ id, settings }: StoredChannel, alarmId: string): boolean =>
    settings.enabled &&
    (settings.kind === 'webhook' || settings.alarms) &&
    (settings.after_minutes === 0 ||
      told.some((one) => one.channelId === id && one.alarmId === alarmId));
  const notices = changed.flatMap((change) => {
    if (!change.news) return [];
    const notice = alarmNotice(network.name, change.news, toAlarm(change.alarm), now);
    return channels
      .filter(
        (channel) =>
          hears(channel, change.alarm.id) && concerns(change, channel.settings.least_level),
      )
      .map(({ id }) => ({ channelId: id, notice }));
  });
  await repositories.deliveries.add(network.id, notices);
}

function stillWatches(
  rule: Rule | undefined,
  alarm: StoredAlarm,
  network: NetworkModel,
  site: SiteDescription,
): boolean {
  if (!rule?.enabled || rule.kind !== alarm.kind) return false;
  if (rule.kind === 'missing-orbits') return true;
  if (rule.kind === 'differential-settlement') {
    const [first, second] = [rule.station, rule.other_station].map((name) =>
      findStation(network, name),
    );
    return first?.name === alarm.station && second?.name === alarm.otherStation;
  }
  const station = network.stations.find(({ name }) => name === alarm.station);
  return (
    station !== undefined &&
    watches(rule, { id: station.name, role: station.role, ...detailsOf(site, station.name) })
  );
}

function whyUnwatched(
  { station, otherStation }: StoredAlarm,
  rule: Rule | undefined,
  network: NetworkModel,
): string {
  const gone = [station, otherStation].find((name) => name !== null && !findStation(network, name));
  if (gone) return `${gone} has left the station table.`;
  if (!rule) return 'Its rule was deleted.';
  return rule.enabled ? 'Its rule no longer covers this station.' : 'Its rule was switched off.';
}

/** Ends the alarms that no rule would ever judge again. Call it under the network's lock. */
export async function withdrawUnwatched(
  repositories: Repositories,
  network: NetworkModel,
): Promise<void> {
  const rules = await repositories.rules.ofNetwork(network.id);
  const site = await repositories.sites.of(network.id);
  const ruleOf = ({ ruleId }: StoredAlarm): Rule | undefined =>
    rules.find(({ id }) => id === ruleId)?.rule;
  const unwatched = (await repositories.alarms.unsettled(network.id)).filter(
    (alarm) => !stillWatches(ruleOf(alarm), alarm, network, site),
  );
  const changes = unwatched.map((alarm): AlarmChange => {
    const { ruleId, ruleName, action, kind, station, otherStation } = alarm;
    return {
      ...withdrawal(alarm, whyUnwatched(alarm, ruleOf(alarm), network)),
      subject: { ruleId, ruleName, action, kind, station, otherStation },
    };
  });
  await recordAlarms(repositories, network, changes);
}
