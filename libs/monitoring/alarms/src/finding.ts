import type { GpsTime, TimeSpan } from '@groundshift/geodesy';
import { ALARM_LEVELS, type AlarmLevel } from './alarm';
import type { Rule } from './rule';

/** A level holds until its value falls below this share of the threshold, or it would flicker. */
export const HOLDING_SHARE = 0.8;

/** A rule's condition, found to hold. */
export interface Finding {
  level: AlarmLevel;
  value: number;
  uncertainty: number | null;
  threshold: number;
  since: GpsTime;
  /** The first epoch at which the data, read in order, sufficed to raise it. */
  detected: GpsTime;
  message: string;
}

/** `undecided`: there is too little data to say, and an alarm stays as it is. */
export type Judgement = Finding | 'quiet' | 'undecided';

/** An alarm that is open or acknowledged. */
export interface Standing {
  level: AlarmLevel;
  since: GpsTime;
  acknowledged?: boolean;
}

/** A finding alone opens an alarm, an alarm alone clears, and both together carry it on. */
export interface Verdict<Known extends Standing = Standing> {
  alarm?: Known;
  finding?: Finding;
}

/** 0 for no level. */
export function rank(level: AlarmLevel | null | undefined): number {
  return level ? 1 + ALARM_LEVELS.indexOf(level) : 0;
}

/**
 * The highest level that every one of the latest values reaches, provided that they are
 * `trusted`, or that stands already and that one of them still holds.
 */
export function levelOf(
  rule: Pick<Rule, AlarmLevel>,
  values: readonly number[],
  trusted: boolean,
  standing?: AlarmLevel,
): Pick<Finding, 'level' | 'threshold'> | undefined {
  for (const level of ALARM_LEVELS.toReversed()) {
    const threshold = rule[level];
    if (threshold === null) continue;
    const reached = trusted && Math.min(...values) >= threshold;
    const held = rank(standing) >= rank(level) && Math.max(...values) >= HOLDING_SHARE * threshold;
    if (reached || held) return { level, threshold };
  }
  return undefined;
}

export function verdictsOf<Known extends Standing>(
  judgement: Judgement,
  alarm?: Known,
): Verdict<Known>[] {
  if (typeof judgement === 'object') return [{ alarm, finding: judgement }];
  return alarm && judgement === 'quiet' ? [{ alarm }] : [];
}

/** Takes the alarm that began nearest to a span out of a list. */
export function takeNearest<Known extends Standing>(
  alarms: Known[],
  { start, end }: TimeSpan,
  withinS: number,
): Known | undefined {
  const distances = alarms.map(({ since }) => Math.max(start - since, since - end, 0));
  const nearest = Math.min(...distances);
  return nearest <= withinS ? alarms.splice(distances.indexOf(nearest), 1)[0] : undefined;
}
