import { Injectable } from '@nestjs/common';
import {
  type AlarmLevel,
  isLive,
  type Judgement,
  judgeMissingData,
  judgeMissingOrbits,
  transitionsOf,
  verdictsOf,
  watches,
} from '@groundshift/alarms';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import { Platform, Routine } from '@groundshift/jobs';
import {
  alarmsOf,
  type AlarmSubject,
  recordAlarms,
  subjectOf,
  withdrawUnwatched,
} from '@groundshift/operations';
import type { NetworkModel, Repositories } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('statistics');

interface Question {
  subject: AlarmSubject;
  ask: (standing?: AlarmLevel) => Judgement;
}

async function questionsOf(
  { rules, supply, sessionOutcomes }: Repositories,
  network: NetworkModel,
  now: GpsTime,
): Promise<Question[]> {
  const stations = await supply.stations(network.id);
  const live = isLive(stations.flatMap(({ newest }) => newest ?? []));
  const waiting = await sessionOutcomes.daysWithoutOrbits(network.id);
  return (await rules.ofNetwork(network.id)).flatMap((stored): Question[] => {
    const { rule } = stored;
    if (rule.enabled && rule.kind === 'missing-orbits') {
      return [
        {
          subject: subjectOf(stored),
          ask: (level) => judgeMissingOrbits(rule, waiting, now, level),
        },
      ];
    }
    if (!rule.enabled || rule.kind !== 'missing-data') return [];
    return stations
      .filter(({ name, role }) => watches(rule, { id: name, role }))
      .map((station) => ({
        subject: subjectOf(stored, station.name),
        ask: (level) => (live ? judgeMissingData(rule, station, now, level) : 'quiet'),
      }));
  });
}

/** Judges the rules on missing data and orbits, since no solution announces that none has come. */
@Injectable()
export class SupplyRoutine extends Routine {
  readonly everyS = 60;

  constructor(private readonly platform: Platform) {
    super();
  }

  /** Several processes may run it: under the lock, the second finds nothing new. */
  async run(now = fromUtc(new Date())): Promise<void> {
    const { store, isThrowaway } = this.platform;
    if (isThrowaway) return;
    for (const networkId of await store.networks.ids()) {
      await store
        .inNetworkUnlessBusy(networkId, (repositories) => judgeSupply(repositories, networkId, now))
        .catch((err: unknown) =>
          logger.warn({ err, networkId }, 'The supply of data was not judged'),
        );
    }
  }
}

async function judgeSupply(
  repositories: Repositories,
  networkId: string,
  now: GpsTime,
): Promise<void> {
  const network = await repositories.networks.model(networkId);
  if (!network) return;
  await withdrawUnwatched(repositories, network);
  const alarms = await repositories.alarms.unsettled(networkId);
  const changes = (await questionsOf(repositories, network, now)).flatMap(({ subject, ask }) => {
    const { standing, cleared } = alarmsOf(alarms, subject);
    const verdicts = verdictsOf(ask(standing.at(0)?.level), standing.at(0));
    return transitionsOf(verdicts, cleared, { dataTime: now }).map((one) => ({ ...one, subject }));
  });
  await recordAlarms(repositories, network, changes);
}
