import { Injectable } from '@nestjs/common';
import { judgeMovements, occasionOf, transitionsOf, watches } from '@groundshift/alarms';
import { type Commit, type Job, TaskHandler } from '@groundshift/jobs';
import { withSessionMovements } from '@groundshift/live';
import { alarmsOf, knownStepsOf, recordAlarms, subjectOf } from '@groundshift/operations';
import { ALL_TIME } from '@groundshift/store';
import { unexplained } from '@groundshift/time-series';

async function judgeStations({
  repositories,
  network,
  tasks,
}: Commit<'live-alarms'>): Promise<void> {
  const stations = network.stations.filter(({ id }) =>
    tasks.some(({ payload }) => payload.stationId === id),
  );
  const live = await repositories.liveStations.ofNetwork(network.id);
  const ofSessions = await repositories.movements.of(
    stations.map(({ seriesId }) => seriesId),
    ALL_TIME,
  );
  const knownSteps = await knownStepsOf(repositories, stations);
  const rules = await repositories.rules.ofNetwork(network.id);
  const alarms = await repositories.alarms.atStations(
    network.id,
    stations.map(({ name }) => name),
  );
  const changes = [];
  for (const { id, name, role, seriesId } of stations) {
    const own = live.get(id);
    const movements = unexplained(
      withSessionMovements(own?.movements ?? [], ofSessions.get(seriesId) ?? []),
      knownSteps.flatMap(({ stationId, time }) => (stationId === id ? time : [])),
    );
    const dataTime = Math.max(own?.newest ?? 0, (await repositories.blocks.lastEpoch(id)) ?? 0);
    for (const stored of rules) {
      const { rule } = stored;
      if (rule.kind !== 'sudden-movement' || !rule.enabled || !watches(rule, { id: name, role }))
        continue;
      const subject = subjectOf(stored, name);
      const { standing, cleared } = alarmsOf(alarms, subject);
      const verdicts = judgeMovements(rule, { name, movements, dataTime }, standing);
      changes.push(
        ...transitionsOf(verdicts, cleared, occasionOf(rule, dataTime)).map((one) => ({
          ...one,
          subject,
        })),
      );
    }
  }
  await recordAlarms(repositories, network, changes);
}

/**
 * Judges `sudden-movement` at stations that stream, on their live movements and their sessions'
 * together. It reads and writes under the lock, so that the two cannot each open an alarm.
 */
@Injectable()
export class LiveAlarmsHandler extends TaskHandler<'live-alarms'> {
  readonly kind = 'live-alarms';

  handle(job: Job<'live-alarms'>): Promise<void> {
    return job.commit(judgeStations);
  }
}
