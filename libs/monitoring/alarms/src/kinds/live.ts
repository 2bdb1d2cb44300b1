import { formatGpsTime, type GpsTime } from '@groundshift/geodesy';
import type { AlarmLevel } from '../alarm';
import { type Judgement, levelOf } from '../finding';
import type { RuleOf } from '../rule';

/** Data that comes faster than the clock, as in a replay, lies this far apart from stream to stream. */
const STREAM_SKEW_S = 10;

export type LiveRule = RuleOf<'silent-stream' | 'lost-fix'>;

/** A station that has streamed. Times that end in `At` are by the clock, and the others are the data's. */
export interface StreamEvidence {
  name: string;
  newest: GpsTime;
  arrivedAt: GpsTime;
  /** How far the network has been solved. */
  networkTime: GpsTime;
  /** Of a monitor: the last epochs that were tried, that had a position, and that had a fixed one. */
  solvedUntil?: GpsTime;
  positionedUntil?: GpsTime;
  fixedUntil?: GpsTime;
  /** When it last gained a position. */
  solvedAt?: GpsTime;
  /** Why the last epoch had no position, or a float one. */
  note?: string;
}

function judgeWait(
  rule: LiveRule,
  waitS: number,
  since: GpsTime,
  describe: (minutes: number) => string,
  standing?: AlarmLevel,
): Judgement {
  const value = waitS / 60;
  const found = levelOf(rule, [value], true, standing);
  if (!found) return 'quiet';
  const detected = since + 60 * (rule.warning ?? found.threshold);
  return {
    ...found,
    value,
    uncertainty: null,
    since,
    detected,
    message: describe(Math.floor(value)),
  };
}

const timeOf = (time: GpsTime): string =>
  `${formatGpsTime(time).slice(0, 19).replace('T', ' ')} GPS time`;

/** The minutes for which a station has sent nothing new: by the clock, or by the others' data. */
function judgeSilence(
  rule: LiveRule,
  station: StreamEvidence,
  now: GpsTime,
  standing?: AlarmLevel,
): Judgement {
  const { name, newest, arrivedAt, networkTime } = station;
  const quietS = now - arrivedAt;
  const behindS = standing || quietS >= STREAM_SKEW_S ? networkTime - newest : 0;
  const describe = (minutes: number): string =>
    `${name} has streamed nothing new for ${minutes} min, so a movement there would go unseen. Its last epoch is ${timeOf(newest)}.`;
  return judgeWait(rule, Math.max(quietS, behindS), newest, describe, standing);
}

/**
 * The minutes of a monitor's data since its last position. Epochs that wait to be solved count once
 * they have waited as long by the clock, so that a stalled solver shows and a fast replay does not.
 */
function judgeFix(
  rule: RuleOf<'lost-fix'>,
  station: StreamEvidence,
  now: GpsTime,
  standing?: AlarmLevel,
): Judgement {
  const { name, newest, solvedUntil, solvedAt, note } = station;
  const last = rule.needs === 'fixed' ? station.fixedUntil : station.positionedUntil;
  if (last === undefined || solvedUntil === undefined || solvedAt === undefined) return 'quiet';
  const [triedS, waitingS] = [solvedUntil - last, Math.min(newest - last, now - solvedAt)];
  const cause =
    waitingS > triedS + 60
      ? 'Its epochs are not being solved: check the references and the workers.'
      : note;
  const describe = (minutes: number): string =>
    `${name} streams, but has had no ${rule.needs === 'fixed' ? 'fixed ' : ''}position for ${minutes} min, since ${timeOf(last)}. ${cause ?? ''}`.trim();
  return judgeWait(rule, Math.max(triedS, waitingS), last, describe, standing);
}

export function judgeStream(
  rule: LiveRule,
  station: StreamEvidence,
  now: GpsTime,
  standing?: AlarmLevel,
): Judgement {
  return rule.kind === 'lost-fix'
    ? judgeFix(rule, station, now, standing)
    : judgeSilence(rule, station, now, standing);
}
