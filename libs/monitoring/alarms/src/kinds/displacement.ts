import { formatGpsDate } from '@groundshift/geodesy';
import { type Course, courseFromDatum, timeOf } from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { type Evidence, isFixedNow, knownAt, movedAt } from '../evidence';
import { HOLDING_SHARE, type Judgement, levelOf, rank } from '../finding';
import type { RuleOf } from '../rule';
import { type Aim, areTrusted, describeShift, farLevelOf, type Shift, shiftIn } from '../shift';

/** With fewer, one outlier could be the datum, and only a solution that is far beyond it counts. */
const LEAST_DATUM_SOLUTIONS = 3;

type DatumRule = RuleOf<'displacement' | 'differential-settlement' | 'reference-moved'>;

/** The index of the first of the latest solutions that all reach a size. */
function runStart(shiftAt: (index: number) => Shift, last: number, size: number): number {
  let first = last;
  while (first > 0 && shiftAt(first - 1).size >= size) first--;
  return first;
}

function judgeCourse(
  rule: DatumRule,
  aim: Aim,
  evidence: Evidence,
  { time, datumSolutions, at }: Course,
  standing?: AlarmLevel,
): Judgement {
  const count = time.length;
  const shiftAt = (index: number): Shift => shiftIn(aim, at(index).value, at(index).sigma);
  const latest = Array.from({ length: Math.min(rule.confirmations, count) }, (_, back) =>
    shiftAt(count - 1 - back),
  );
  const isJudged =
    datumSolutions >= LEAST_DATUM_SOLUTIONS && count - datumSolutions >= rule.confirmations;
  const sizes = latest.map((shift) => shift.size);
  const confirmed = levelOf(rule, sizes, isJudged && areTrusted(latest, rule.sigmas), standing);
  const far = farLevelOf(rule, latest[0], rule.sigmas);
  const isFar = far !== undefined && rank(far.level) >= rank(confirmed?.level);
  const found = isFar ? far : confirmed;
  // Solutions that do not fix are no evidence that the ground has come back.
  if (rank(found?.level) < rank(standing) && !isFixedNow(evidence)) return 'undecided';
  if (!found) return isJudged || standing ? 'quiet' : 'undecided';

  const holding = sizes.findIndex((size) => size >= HOLDING_SHARE * found.threshold);
  const middle = latest.toSorted((a, b) => a.size - b.size)[latest.length >> 1];
  const typical = isFar || middle.size < HOLDING_SHARE * found.threshold ? latest[holding] : middle;
  const first = runStart(shiftAt, count - 1 - holding, found.threshold);
  const lowest = runStart(shiftAt, first, rule.warning ?? found.threshold);
  const needed = farLevelOf(rule, shiftAt(lowest), rule.sigmas) ? 1 : rule.confirmations;
  const moved = `${describeShift(typical, 'mm')} since ${formatGpsDate(time[0])}`;
  const seen = movedAt(evidence, time[lowest]);
  const isAlone = count - lowest < rule.confirmations && !seen;
  return {
    ...found,
    value: typical.size,
    uncertainty: typical.sigma,
    since: seen?.time ?? time[lowest],
    detected: knownAt(evidence, time[Math.min(lowest + needed, count) - 1]),
    message:
      holding > 0 && typical !== middle
        ? `${evidence.name} had moved ${moved}. Its latest solution does not show that.`
        : `${evidence.name} has moved ${moved}.${isAlone ? ' Later solutions have yet to confirm it.' : ''}`,
  };
}

/** Movement from a datum, which each of the latest solutions must show, or one that is far out. */
export function judgeDisplacement(
  rule: DatumRule,
  aim: Aim,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const datum = rule.datum === null ? -Infinity : timeOf(rule.datum);
  const course = courseFromDatum(evidence, datum, rule.confirmations);
  return course ? judgeCourse(rule, aim, evidence, course, standing) : 'undecided';
}
