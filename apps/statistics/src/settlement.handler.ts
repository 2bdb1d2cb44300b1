import { Injectable } from '@nestjs/common';
import { type Job, TaskHandler } from '@groundshift/jobs';
import { inMode, knownStepsOf, subjectOf } from '@groundshift/operations';
import { ThreadPool } from '@groundshift/runtime';
import type { Movement } from '@groundshift/solutions';
import {
  findStation,
  type ModeSeries,
  type NamedSeries,
  namedSeriesOf,
  type NetworkModel,
  type NetworkStation,
  Store,
} from '@groundshift/store';
import { byComponent, differenceSeries, seriesOf } from '@groundshift/time-series';
import { judge, recordJudgements } from './judgement';

function reversed(movement: Movement): Movement {
  const [east, north, up] = movement.displacementM;
  return { ...movement, displacementM: [-east, -north, -up] };
}

/** Judges a rule on the height of one station against another. */
@Injectable()
export class SettlementHandler extends TaskHandler<'settlement'> {
  readonly kind = 'settlement';

  constructor(
    private readonly store: Store,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'settlement'>): Promise<void> {
    const { network } = job;
    const stored = (await this.store.rules.ofNetwork(network.id)).find(
      ({ id }) => id === job.tasks[0].payload.ruleId,
    );
    if (stored?.rule.kind !== 'differential-settlement' || !stored.rule.enabled) return;
    const { rule } = stored;
    const [station, other] = [rule.station, rule.other_station].map((name) =>
      findStation(network, name),
    );
    if (!station || !other) return;
    const { judgements } = await judge(this.threads, {
      name: `Against ${other.name}, ${station.name}`,
      ...(await this.baseline(network, other, station)),
      knownSteps: await knownStepsOf(this.store, [station, other]),
      watches: [{ rule, subject: subjectOf(stored, station.name, other.name) }],
      alarms: await this.store.alarms.atStations(network.id, [station.name]),
    });
    await job.commit((commit) => recordJudgements(commit.repositories, commit.network, judgements));
  }

  /** The pair's own solutions where it has any, since errors common to both cancel in them. */
  private async baseline(
    network: NetworkModel,
    from: NetworkStation,
    to: NetworkStation,
  ): Promise<ModeSeries> {
    const all = namedSeriesOf(network);
    const read = (first: NetworkStation, second?: NetworkStation): Promise<ModeSeries> =>
      this.read(all.find((one) => one.station.id === first.id && one.second?.id === second?.id));
    const forward = await read(from, to);
    if (forward.series.time.length > 0) return forward;
    const { series: backward, sessions, movements } = await read(to, from);
    if (backward.time.length > 0) {
      const offsetMm = byComponent((component) =>
        backward.offsetMm[component].map((value) => -value),
      );
      return { series: { ...backward, offsetMm }, sessions, movements: movements.map(reversed) };
    }
    const [start, end] = [await read(from), await read(to)];
    const shared = new Set(start.sessions.map((session) => session.start));
    return {
      series: differenceSeries(start.series, end.series),
      sessions: end.sessions.filter((session) => shared.has(session.start)),
      movements: [...start.movements.map(reversed), ...end.movements].sort(
        (a, b) => a.time - b.time,
      ),
    };
  }

  private async read(named?: NamedSeries): Promise<ModeSeries> {
    const stored = named && (await this.store.series.find(named.seriesId));
    if (!named || !stored) return { series: seriesOf([]), sessions: [], movements: [] };
    return inMode(named, await this.store.modeSeries.of(stored));
  }
}
