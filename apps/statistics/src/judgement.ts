import { isDeepStrictEqual } from 'node:util';
import {
  MOST_COUNTED_SESSIONS,
  type Occasion,
  occasionOf,
  type SolutionRule,
  transitionsOf,
  type Verdict,
  withdrawal,
} from '@groundshift/alarms';
import type { GpsTime } from '@groundshift/geodesy';
import {
  type AlarmChange,
  alarmsOf,
  type AlarmSubject,
  examine,
  recordAlarms,
} from '@groundshift/operations';
import type { ThreadPool } from '@groundshift/runtime';
import type { ModeSeries, NetworkModel, Repositories, StoredAlarm } from '@groundshift/store';
import type { Analysis, Axis, KnownStep, Load } from '@groundshift/time-series';

/** One rule at one station or pair. */
export interface Watch {
  subject: AlarmSubject;
  rule: SolutionRule;
}

export interface Judgement extends Watch {
  /** Absent when the series has no sessions at all. */
  occasion?: Occasion;
  verdicts: Verdict<Pick<StoredAlarm, 'id' | 'level' | 'since'>>[];
}

export interface Case extends ModeSeries {
  /** For messages. */
  name: string;
  notes?: string[];
  lastEpoch?: GpsTime;
  axis?: Axis;
  loads?: Load[];
  knownSteps: KnownStep[];
  watches: Watch[];
  /** At least the active ones of the watches. */
  alarms: StoredAlarm[];
}

/** Analyses a series and judges its rules. It holds no lock, and stores nothing. */
export async function judge(
  threads: ThreadPool,
  { sessions, watches, alarms, ...evidence }: Case,
): Promise<{ analysis: Analysis; judgements: Judgement[] }> {
  const rules = watches.map(({ subject, rule }) => ({
    rule,
    standing: alarmsOf(alarms, subject).standing,
  }));
  const latest = sessions.slice(-MOST_COUNTED_SESSIONS);
  const { analysis, verdicts } = await examine(threads, { ...evidence, sessions: latest, rules });
  const dataTime = sessions.at(-1)?.end;
  const judgements = watches.map((watch, index): Judgement => {
    const occasion =
      dataTime === undefined ? undefined : occasionOf(watch.rule, dataTime, evidence.series);
    return { ...watch, occasion, verdicts: verdicts[index] };
  });
  return { analysis, judgements };
}

function changesOf(
  { subject, occasion, verdicts }: Judgement,
  alarms: StoredAlarm[],
): AlarmChange[] {
  const { standing, cleared } = alarmsOf(alarms, subject);
  if (!occasion)
    return standing.map((alarm) => ({
      ...withdrawal(alarm, 'Its data is gone.'),
      subject,
    }));
  const current = verdicts.map(({ alarm, finding }) => ({
    finding,
    alarm: standing.find(({ id }) => id === alarm?.id),
  }));
  return transitionsOf(current, cleared, occasion).map((transition) => ({
    ...transition,
    subject,
  }));
}

/**
 * Call it under the network's lock. The alarms are read anew, since one may have been acknowledged
 * meanwhile. A rule that has changed meanwhile has owed another judgement, and is passed over.
 */
export async function recordJudgements(
  repositories: Repositories,
  network: NetworkModel,
  judgements: Judgement[],
): Promise<void> {
  if (judgements.length === 0) return;
  const rules = new Map(
    (await repositories.rules.ofNetwork(network.id)).map(({ id, rule }) => [id, rule]),
  );
  const stations = new Set(judgements.flatMap(({ subject }) => subject.station ?? []));
  const alarms = await repositories.alarms.atStations(network.id, [...stations]);
  const changes = judgements
    .filter(({ subject, rule }) => isDeepStrictEqual(rules.get(subject.ruleId ?? ''), rule))
    .flatMap((judgement) => changesOf(judgement, alarms));
  await recordAlarms(repositories, network, changes);
}
