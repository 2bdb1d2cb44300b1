import { Injectable } from '@nestjs/common';
import { isLiveRule, judgeStream, transitionsOf, verdictsOf, watches } from '@groundshift/alarms';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import { Platform, Routine } from '@groundshift/jobs';
import {
  type AlarmChange,
  alarmsOf,
  recordAlarms,
  streamedStationIds,
  subjectOf,
} from '@groundshift/operations';
import type { NetworkModel, Repositories } from '@groundshift/store';
import { createLogger } from '@groundshift/telemetry';

const logger = createLogger('statistics');

async function changesOf(
  repositories: Repositories,
  network: NetworkModel,
  now: GpsTime,
): Promise<AlarmChange[]> {
  const live = await repositories.liveStations.ofNetwork(network.id);
  const streamed = await streamedStationIds(repositories, network);
  const alarms = await repositories.alarms.unsettled(network.id);
  const { built } = (await repositories.windows.states(network.id)).recent;
  const networkTime = built ? built.span.end - 1 : 0;
  return (await repositories.rules.ofNetwork(network.id)).flatMap((stored) => {
    const { rule } = stored;
    if (!rule.enabled || !isLiveRule(rule)) return [];
    return network.stations
      .filter(({ name, role }) => watches(rule, { id: name, role }))
      .flatMap(({ id, name }) => {
        const subject = subjectOf(stored, name);
        const { standing, cleared } = alarmsOf(alarms, subject);
        const alarm = standing.at(0);
        const own = streamed.has(id) ? live.get(id) : undefined;
        const evidence = own && { ...own, ...own.trail, name, networkTime };
        const judgement = evidence ? judgeStream(rule, evidence, now, alarm?.level) : 'quiet';
        return transitionsOf(verdictsOf(judgement, alarm), cleared, { dataTime: now }).map(
          (one) => ({ ...one, subject }),
        );
      });
  });
}

/** Judges the rules on silent streams and lost fixes, since nothing announces that nothing has come. */
@Injectable()
export class StreamRoutine extends Routine {
  readonly everyS = 10;

  constructor(private readonly platform: Platform) {
    super();
  }

  async run(now = fromUtc(new Date())): Promise<void> {
    const { store, isThrowaway } = this.platform;
    if (isThrowaway) return;
    for (const networkId of await store.liveStations.networkIds()) {
      await this.judge(networkId, now).catch((err: unknown) =>
        logger.warn({ err, networkId }, 'The streams were not judged'),
      );
    }
  }

  /** It nearly always finds nothing, and so looks first without the lock. */
  private async judge(networkId: string, now: GpsTime): Promise<void> {
    const { store } = this.platform;
    const seen = await store.networks.model(networkId);
    if (!seen || (await changesOf(store, seen, now)).length === 0) return;
    await store.inNetworkUnlessBusy(networkId, async (repositories) => {
      const network = await repositories.networks.model(networkId);
      if (network)
        await recordAlarms(repositories, network, await changesOf(repositories, network, now));
    });
  }
}
