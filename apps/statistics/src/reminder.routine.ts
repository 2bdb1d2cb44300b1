import { Injectable } from '@nestjs/common';
import { alarmNotice, lastReportTime, type Notice, reportNotice } from '@groundshift/alarms';
import { fromUtc } from '@groundshift/geodesy';
import { Routine } from '@groundshift/jobs';
import { type NetworkModel, type Repositories, Store, toAlarm } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('statistics');

type Addressed = { channelId: string; notice: Notice }[];

async function remindersOf(
  { reminders, alarms }: Repositories,
  network: NetworkModel,
  now: Date,
): Promise<Addressed> {
  const due = await reminders.due(network.id, now);
  const open = due.length > 0 ? await alarms.list(network.id, { state: 'open' }) : [];
  return due.flatMap(({ channelId, alarmId }) => {
    const alarm = open.find(({ id }) => id === alarmId);
    return alarm
      ? { channelId, notice: alarmNotice(network.name, 'reminder', toAlarm(alarm), now) }
      : [];
  });
}

/** After an outage one report goes out, and not one for each that was missed. */
async function reportsOf(
  { channels, reminders, sites }: Repositories,
  network: NetworkModel,
  now: Date,
): Promise<Addressed> {
  const { timeZone } = await sites.of(network.id);
  const reports: Addressed = [];
  for (const { id, settings, createdAt } of await channels.ofNetwork(network.id)) {
    if (!settings.enabled || settings.kind !== 'email' || settings.report === null) continue;
    const last = (await reminders.lastReportAt(id)) ?? createdAt;
    if (fromUtc(last) < lastReportTime(settings.report, timeZone, fromUtc(now)))
      reports.push({ channelId: id, notice: reportNotice(network.name, now) });
  }
  return reports;
}

/** Repeats and escalates the alarms that nobody has acknowledged, and has reports mailed when due. */
@Injectable()
export class ReminderRoutine extends Routine {
  readonly everyS = 20;

  constructor(private readonly store: Store) {
    super();
  }

  /** Several processes may run it: under the lock, the second finds nothing due. */
  async run(now = new Date()): Promise<void> {
    for (const networkId of await this.store.reminders.networkIds()) {
      await this.store
        .inNetwork(networkId, async (repositories) => {
          const network = await repositories.networks.model(networkId);
          if (!network) return;
          await repositories.deliveries.add(networkId, [
            ...(await remindersOf(repositories, network, now)),
            ...(await reportsOf(repositories, network, now)),
          ]);
        })
        .catch((err: unknown) => logger.warn({ err, networkId }, 'Reminders were not sent'));
    }
  }
}
