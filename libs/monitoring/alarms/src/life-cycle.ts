import type { GpsTime } from '@groundshift/geodesy';
import type { AlarmLevel, AlarmState, LevelChange } from './alarm';
import { type Finding, rank, type Verdict } from './finding';

/** A slide that has grown so many times over since it was told is news, even at the same level. */
const NEWSWORTHY_GROWTH = 2;

/** What the channels have been told about an alarm. */
export interface Told {
  /** Null: that it has cleared. */
  level: AlarmLevel | null;
  highestLevel: AlarmLevel;
  /** The end of the data at the time. */
  dataTime: GpsTime;
  /** Absent from what release 1.0.0 stored. */
  value?: number;
}

/** What the life cycle needs to know of an alarm. */
export interface AlarmLife extends Omit<Finding, 'detected'> {
  /** Null for an alarm that release 1.0.0 raised. */
  detected: GpsTime | null;
  state: AlarmState;
  /** Stays set when it clears. A rise in level needs a new acknowledgement. */
  acknowledged: boolean;
  /** The end of the data when it was last judged, or when it cleared. */
  dataTime: GpsTime;
  told: Told | null;
  /** Why it ended while its condition may still hold. */
  withdrawn?: string | null;
}

export interface Transition<Known extends AlarmLife> {
  /** Absent for a new alarm. */
  before?: Known;
  after: AlarmLife;
  /** For its history. */
  event?: LevelChange;
  /** For the channels. */
  news?: LevelChange;
}

export interface Occasion {
  /** The end of the data that was judged. */
  dataTime: GpsTime;
  /** For steps, which are told apart by their dates. */
  sameWithinS?: number;
  /** Whether an alarm escalates when its value has doubled. */
  growthIsNews?: boolean;
}

function activeLevel(alarm?: AlarmLife): AlarmLevel | null {
  return alarm && alarm.state !== 'cleared' ? alarm.level : null;
}

function eventBetween(
  before: AlarmLevel | null,
  after: AlarmLevel | null,
): LevelChange | undefined {
  if (before === after) return undefined;
  if (before === null) return 'opened';
  if (after === null) return 'cleared';
  return rank(after) > rank(before) ? 'escalated' : 'eased';
}

/**
 * Solving the same data again is no news, unless it makes things worse than they have ever been.
 * A change that is held back so is told once newer data bears it out.
 */
function transition<Known extends AlarmLife>(
  before: Known | undefined,
  after: AlarmLife,
  dataTime: GpsTime,
): Transition<Known> {
  const { told } = after;
  const level = activeLevel(after);
  const event = eventBetween(activeLevel(before), level);
  const news = eventBetween(told?.level ?? null, level);
  const highestLevel = rank(level) > rank(told?.highestLevel) ? level : told?.highestLevel;
  const stale =
    told !== null &&
    !before?.withdrawn &&
    highestLevel === told.highestLevel &&
    dataTime <= told.dataTime;
  if (!news || !highestLevel || stale) return { before, after, event };
  return {
    before,
    after: { ...after, told: { level, highestLevel, dataTime, value: after.value } },
    event,
    news,
  };
}

function carriedOn(alarm: AlarmLife | undefined, finding: Finding, dataTime: GpsTime): AlarmLife {
  const acknowledged = alarm?.acknowledged === true && rank(finding.level) <= rank(alarm.level);
  const state = acknowledged ? 'acknowledged' : 'open';
  const detected = Math.min(finding.detected, alarm?.detected ?? Infinity);
  return { ...finding, detected, state, acknowledged, dataTime, told: alarm?.told ?? null };
}

/** Opens an alarm again whose slide has gone on, since whoever acknowledged it knew of less. */
function withGrowth<Known extends AlarmLife>(usual: Transition<Known>): Transition<Known> {
  const { before, after, news } = usual;
  const { told, value, dataTime } = after;
  if (news || !told?.level || value < NEWSWORTHY_GROWTH * (told.value ?? Infinity)) return usual;
  return {
    before,
    after: { ...after, state: 'open', acknowledged: false, told: { ...told, value, dataTime } },
    event: 'escalated',
    news: 'escalated',
  };
}

/** Whether a finding brings back an alarm that has cleared, and is not a new occurrence. */
function resumes(cleared: AlarmLife, finding: Finding, occasion: Occasion): boolean {
  const { dataTime, sameWithinS } = occasion;
  if (sameWithinS !== undefined) return Math.abs(cleared.since - finding.since) <= sameWithinS;
  return dataTime <= cleared.dataTime || Boolean(cleared.told?.level);
}

/** Applies the verdicts of one rule at one station. `cleared` are its earlier alarms, newest first. */
export function transitionsOf<Known extends AlarmLife>(
  verdicts: readonly Verdict<Known>[],
  cleared: readonly Known[],
  occasion: Occasion,
): Transition<Known>[] {
  const { dataTime } = occasion;
  const resting = new Set(cleared);
  const judged = verdicts.flatMap(({ alarm, finding }) => {
    if (!finding) {
      return alarm ? transition(alarm, { ...alarm, state: 'cleared', dataTime }, dataTime) : [];
    }
    const before = alarm ?? [...resting].find((one) => resumes(one, finding, occasion));
    if (before) resting.delete(before);
    // A window that slides on must not make a lasting condition look younger.
    const lasting = before && occasion.sameWithinS === undefined;
    const since = lasting ? Math.min(before.since, finding.since) : finding.since;
    const usual = transition(before, carriedOn(before, { ...finding, since }, dataTime), dataTime);
    return occasion.growthIsNews ? withGrowth(usual) : usual;
  });
  const heldBack = [...resting].map((alarm) => transition(alarm, alarm, dataTime));
  return [...judged, ...heldBack.filter(({ news }) => news)];
}

/** Ends an alarm whose rule, station or data is gone. No data will follow, so it is told at once. */
export function withdrawal<Known extends AlarmLife>(
  alarm: Known,
  reason: string,
): Transition<Known> {
  const { told } = alarm;
  const isActive = activeLevel(alarm) !== null;
  // One that the data has cleared may not have been told yet.
  const ending = isActive ? 'withdrawn' : 'cleared';
  return {
    before: alarm,
    after: {
      ...alarm,
      state: 'cleared',
      told: told && { ...told, level: null },
      withdrawn: isActive ? reason : null,
    },
    event: isActive ? ending : undefined,
    news: told?.level ? ending : undefined,
  };
}

/** Whether a channel that wants nothing below `leastLevel` is to hear of a transition. */
export function concerns({ news, after }: Transition<AlarmLife>, leastLevel: AlarmLevel): boolean {
  const level = news === 'opened' || news === 'escalated' ? after.level : after.told?.highestLevel;
  return news !== undefined && rank(level) >= rank(leastLevel);
}
