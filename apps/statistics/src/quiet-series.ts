import { DAY_S } from '@groundshift/geodesy';
import { givenStepsOf, headerStepsOf } from '@groundshift/operations';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import {
  ALL_TIME,
  enuSeries,
  type ModeSeries,
  type NamedSeries,
  type NetworkModel,
  type NetworkStation,
  type Repositories,
  sha256Of,
  type StoredAnalysis,
  type StoredSeries,
  type WholeAnalysis,
} from '@groundshift/store';
import { BASELINE_SOLUTIONS, isUneventfulFrom, timeOf } from '@groundshift/time-series';
import type { Judgement } from './judgement';

/** A series is analysed whole once for every so many of its sessions, which is a month of hourly ones. */
const SESSIONS_PER_NEW_ONE = 720;
/** A rule may wait for this many solutions to confirm a step. */
const SESSIONS_AFTER_A_STEP = 100;

export const stationsOf = ({ station, second }: NamedSeries): NetworkStation[] =>
  second ? [station, second] : [station];

/**
 * Spares a long series its whole analysis while each new solution only says what the earlier ones did.
 * Whatever could raise an alarm at once is analysed at once. What waits is a drift within the noise.
 */
export class QuietSeries {
  private readonly digest: string;

  /** `given` is all else that a judgement rests on, such as the rules. */
  constructor(
    private readonly repositories: Repositories,
    private readonly network: NetworkModel,
    given: object,
  ) {
    this.digest = sha256Of(JSON.stringify([SOFTWARE_VERSION, network.version, given]));
  }

  /** Read it before the steps that an analysis uses, so that it can be too old but never too new. */
  async basisOf(named: NamedSeries, { origin, zeroTime }: StoredSeries): Promise<string> {
    const steps = await givenStepsOf(this.repositories, stationsOf(named));
    return sha256Of(JSON.stringify([this.digest, steps, origin, zeroTime]));
  }

  /** How long an analysis may stand. Undefined for a short series, and while something is under way. */
  respiteAfter(
    { mode, analysis }: StoredAnalysis,
    { sessions }: ModeSeries,
    judgements: Judgement[],
    basis: string,
  ): WholeAnalysis | undefined {
    const { sessionS } = this.network;
    const spared = Math.floor(sessions.length / SESSIONS_PER_NEW_ONE);
    if (sessionS >= DAY_S || spared < 2) return undefined;
    const until = sessions[sessions.length - 1].end;
    const isUnderWay =
      analysis.accelerating ||
      analysis.awaiting_confirmation !== null ||
      analysis.steps.some(({ time }) => timeOf(time) > until - SESSIONS_AFTER_A_STEP * sessionS) ||
      // These count sessions, so that a good one can end them.
      judgements.some(
        ({ rule, verdicts }) =>
          ['unfixed', 'reference-moved'].includes(rule.kind) &&
          verdicts.some(({ finding }) => finding),
      );
    return isUnderWay ? undefined : { until, dueAt: until + spared * sessionS, basis, mode };
  }

  /** It reads only the latest days. */
  async isQuiet(named: NamedSeries, series: StoredSeries, basis: string): Promise<boolean> {
    const { repositories, network } = this;
    const whole = await repositories.series.extendedSince(series.id);
    if (whole?.basis !== basis) return false;
    const { until, dueAt, mode } = whole;
    const start = until - BASELINE_SOLUTIONS * network.sessionS;
    const solutions = await repositories.series.solutions(series, {
      period: { ...ALL_TIME, start },
    });
    const fixed = solutions.filter((one) => one.mode === mode && one.status === 'fixed');
    const fixedStarts = new Set(fixed.map((one) => one.start));
    const added = solutions.filter((one) => one.start >= until);
    return (
      added.every(
        (one) => one.end < dueAt && fixedStarts.has(one.start) && !one.movements?.length,
      ) &&
      isUneventfulFrom(enuSeries(fixed), until) &&
      (await headerStepsOf(repositories, stationsOf(named), start)).length === 0 &&
      (named.station.role === 'monitor' ||
        (await repositories.sessionOutcomes.namingAsMoved(network.id, named.station.id, start))
          .size === 0)
    );
  }
}
