import { DAY_S, formatGpsDate, formatGpsTime, HOUR_S, type GpsTime } from '@groundshift/geodesy';
import type { AlarmLevel } from '../alarm';
import { levelOf, type Judgement } from '../finding';
import type { RuleOf } from '../rule';

/** Data that was older than this when it came is an archive, and no more of it is due. */
const LIVE_LATENCY_S = 7 * DAY_S;

export interface Arrival {
  /** The last epoch of the data. */
  dataEnd: GpsTime;
  arrivedAt: GpsTime;
}

/** Whether more data is to be expected, judged by the newest data of each station. */
export function isLive(newest: readonly Arrival[]): boolean {
  return newest.some(({ dataEnd, arrivedAt }) => Math.abs(arrivedAt - dataEnd) <= LIVE_LATENCY_S);
}

function judgeWait(
  rule: RuleOf<'missing-data' | 'missing-orbits'>,
  waitS: number,
  since: GpsTime,
  describe: (hours: string) => string,
  standing?: AlarmLevel,
): Judgement {
  const hours = waitS / HOUR_S;
  const found = levelOf(rule, [hours], true, standing);
  if (!found) return 'quiet';
  const message = describe(hours.toFixed(1));
  const detected = since + (rule.warning ?? found.threshold) * HOUR_S;
  return { ...found, value: hours, uncertainty: null, since, detected, message };
}

/** The hours since a station last delivered newer data, or since it has been expected to. */
export function judgeMissingData(
  rule: RuleOf<'missing-data'>,
  station: { name: string; newest?: Arrival; expectedSince: GpsTime },
  now: GpsTime,
  standing?: AlarmLevel,
): Judgement {
  const { name, newest, expectedSince } = station;
  const describe = (hours: string): string =>
    newest
      ? `${name} has sent nothing new for ${hours} h. Its data ends at ${formatGpsTime(newest.dataEnd)}.`
      : `${name} has sent no data in the ${hours} h that it has been expected to.`;
  const waitS = now - (newest?.arrivedAt ?? expectedSince);
  return judgeWait(rule, waitS, newest?.dataEnd ?? expectedSince, describe, standing);
}

/** The hours that observations have waited for orbits. `waiting` has an entry for each such day. */
export function judgeMissingOrbits(
  rule: RuleOf<'missing-orbits'>,
  waiting: readonly { day: GpsTime; arrivedAt: GpsTime }[],
  now: GpsTime,
  standing?: AlarmLevel,
): Judgement {
  if (waiting.length === 0) return 'quiet';
  const since = Math.min(...waiting.map(({ day }) => day));
  const waitS = now - Math.min(...waiting.map(({ arrivedAt }) => arrivedAt));
  const days =
    waiting.length === 1
      ? formatGpsDate(since)
      : `${waiting.length} days from ${formatGpsDate(since)}`;
  const describe = (hours: string): string =>
    `Observations of ${days} have waited ${hours} h for orbits. Supply navigation or SP3 files.`;
  return judgeWait(rule, waitS, since, describe, standing);
}
