import { Injectable } from '@nestjs/common';
import { isSolutionRule, type SessionOutcome, watches } from '@groundshift/alarms';
import type { Ecef } from '@groundshift/geodesy';
import { type Job, TaskHandler } from '@groundshift/jobs';
import { inMode, knownStepsOf, subjectOf, wrmsOfModes } from '@groundshift/operations';
import { ThreadPool } from '@groundshift/runtime';
import {
  detailsOf,
  findStation,
  type NamedSeries,
  namedSeriesOf,
  type NetworkModel,
  type OwedTask,
  type SiteDescription,
  Store,
  type StoredAlarm,
  type StoredAnalysis,
  type StoredRule,
  type StoredSeries,
  task,
  type WholeAnalysis,
} from '@groundshift/store';
import type { Load } from '@groundshift/time-series';
import { judge, type Judgement, recordJudgements, type Watch } from './judgement';
import { QuietSeries, stationsOf } from './quiet-series';
import { chooseOrigin, isSettled } from './series-origin';

/** What is read once for all the series of a job. */
interface Background {
  network: NetworkModel;
  rules: StoredRule[];
  quiet: QuietSeries;
  alarms: StoredAlarm[];
  /** The stations that have streamed, whose sudden movements the task `live-alarms` judges. */
  liveIds: Set<number>;
  site: SiteDescription;
  /** Empty unless a rule rests on them. */
  loads: Load[];
}

interface Result {
  named: NamedSeries;
  whole?: WholeAnalysis;
  series: StoredSeries;
  analysis: StoredAnalysis;
  judgements: Judgement[];
}

function watchesOf(
  { station, second }: NamedSeries,
  { rules, liveIds, site }: Background,
): Watch[] {
  if (second) return [];
  return rules.flatMap((stored) => {
    const { rule } = stored;
    if (rule.kind === 'sudden-movement' && liveIds.has(station.id)) return [];
    const applies =
      rule.enabled &&
      watches(rule, { id: station.name, role: station.role, ...detailsOf(site, station.name) });
    return applies && isSolutionRule(rule)
      ? { rule, subject: subjectOf(stored, station.name) }
      : [];
  });
}

function settlementsAfter(changed: NamedSeries[], { network, rules }: Background): OwedTask[] {
  const isChanged = (name: string): boolean =>
    changed.some(({ station }) => station === findStation(network, name));
  return rules
    .filter(
      ({ rule }) =>
        rule.kind === 'differential-settlement' &&
        [rule.station, rule.other_station].some(isChanged),
    )
    .map(({ id }) => task('settlement', { ruleId: id }));
}

/** Settles a series' origin, computes its WRMS and its analysis, and judges its station's rules. */
@Injectable()
export class SeriesHandler extends TaskHandler<'series'> {
  readonly kind = 'series';

  constructor(
    private readonly store: Store,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'series'>): Promise<void> {
    const wanted = new Set(job.tasks.map(({ payload }) => payload.seriesId));
    const batch = namedSeriesOf(job.network).filter(({ seriesId }) => wanted.has(seriesId));
    const background = await this.backgroundOf(job.network, batch);
    const computed: Result[] = [];
    const spared: StoredSeries[] = [];
    for (const named of batch) {
      const series = await this.store.series.find(named.seriesId);
      if (!series) continue;
      const basis = await background.quiet.basisOf(named, series);
      if (await background.quiet.isQuiet(named, series, basis)) spared.push(series);
      else computed.push(await this.resultOf(named, series, background, basis));
    }
    await job.commit(async ({ repositories, network, tasks, terms }) => {
      const results = computed.filter(({ series }) =>
        tasks.some(({ payload }) => payload.seriesId === series.id),
      );
      for (const series of spared) await repositories.series.keepStatistics(series);
      for (const { series, whole } of results)
        await repositories.series.saveStatistics(series, whole);
      await repositories.analyses.save(results.map(({ analysis }) => analysis));
      await recordJudgements(
        repositories,
        network,
        results.flatMap(({ judgements }) => judgements),
      );
      const live = batch.filter(
        ({ station, second }) => !second && background.liveIds.has(station.id),
      );
      const liveAlarms = live.map(({ station }) => task('live-alarms', { stationId: station.id }));
      await repositories.tasks.owe(
        network.id,
        [
          ...settlementsAfter(
            computed.map(({ named }) => named),
            background,
          ),
          ...liveAlarms,
        ],
        terms,
      );
    });
  }

  private async backgroundOf(network: NetworkModel, batch: NamedSeries[]): Promise<Background> {
    const stations = [...new Set(batch.flatMap(stationsOf))];
    const [live, rules, alarms] = await Promise.all([
      this.store.liveStations.ofNetwork(network.id),
      this.store.rules.ofNetwork(network.id),
      this.store.alarms.atStations(
        network.id,
        stations.map(({ name }) => name),
      ),
    ]);
    const site = await this.store.sites.of(network.id);
    const needsLoads = rules.some(({ rule }) => rule.enabled && 'loads' in rule);
    const loads = needsLoads ? await this.store.loads.daily(network.id) : [];
    const quiet = new QuietSeries(this.store, network, { rules, site, loads });
    return { network, site, loads, rules, quiet, alarms, liveIds: new Set(live.keys()) };
  }

  private async resultOf(
    named: NamedSeries,
    stored: StoredSeries,
    background: Background,
    basis: string,
  ): Promise<Result> {
    const { name, station } = named;
    const series = { ...stored, origin: await this.originOf(named, stored, background.network) };
    const byMode = await this.store.modeSeries.of(series);
    const leading = inMode(named, byMode);
    const { analysis, judgements } = await judge(this.threads, {
      name,
      series: leading.series,
      movements: leading.movements,
      notes: leading.notes,
      lastEpoch: await this.store.blocks.lastEpoch(station.id),
      sessions: await this.withReferenceCheck(background.network, named, leading.sessions),
      knownSteps: await knownStepsOf(this.store, stationsOf(named)),
      watches: watchesOf(named, background),
      axis: detailsOf(background.site, station.name).axis ?? undefined,
      loads: background.loads,
      alarms: background.alarms,
    });
    const stands = { seriesId: series.id, mode: leading.mode, analysis };
    return {
      named,
      whole: background.quiet.respiteAfter(stands, leading, judgements, basis),
      series: { ...series, wrmsMm: wrmsOfModes((mode) => byMode[mode]?.series) },
      analysis: stands,
      judgements,
    };
  }

  private async withReferenceCheck(
    network: NetworkModel,
    { station }: NamedSeries,
    sessions: SessionOutcome[],
  ): Promise<SessionOutcome[]> {
    if (station.role !== 'reference') return sessions;
    const named = await this.store.sessionOutcomes.namingAsMoved(network.id, station.id);
    return sessions.map((session) => ({ ...session, namedAsMoved: named.has(session.start) }));
  }

  private async originOf(
    named: NamedSeries,
    series: StoredSeries,
    { frame }: NetworkModel,
  ): Promise<StoredSeries['origin']> {
    if (isSettled(series)) return series.origin;
    const solutions = await this.store.series.solutions(series);
    return (
      chooseOrigin(named, series, solutions, { place: await this.placeOf(named), frame }) ??
      series.origin
    );
  }

  /** A pair's solutions are vectors, so its horizon is that of its first station. */
  private async placeOf({ station, second }: NamedSeries): Promise<Ecef | undefined> {
    if (!second) return undefined;
    return station.position ?? (await this.store.series.find(station.seriesId))?.origin?.place;
  }
}
