import { DAY_S, formatGpsDate, type GpsTime } from '@groundshift/geodesy';
import {
  type ByComponent,
  indexFrom,
  intervalS,
  type Series,
  sliceSeries,
  stepSize,
} from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { timeOf, type Evidence } from '../evidence';
import { type Finding, levelOf, type Standing, type Verdict } from '../finding';
import { describeMovement, movementIn } from '../movement';
import type { RuleOf } from '../rule';

/** Later solutions may move the date of a step by a few sessions. */
const SAME_STEP_SOLUTIONS = 5;
/** A step counts in a rule's direction, and keeps an alarm up, only above this. */
const LEAST_SIGMAS = 3;
/** Solutions further from a step than this say next to nothing about its size. */
const NEAR_SOLUTIONS = 500;

/** How far apart two dates may lie and still be those of one step. */
export function sameStepWithinS(series: Series): number {
  // An old step among short sessions is only dated to its day.
  return Math.max(SAME_STEP_SOLUTIONS * intervalS(series), DAY_S);
}

/** Takes the alarm that lies nearest to a step out of a list. */
function takeAlarm<Known extends Standing>(
  alarms: Known[],
  time: GpsTime,
  withinS: number,
): Known | undefined {
  const distances = alarms.map((alarm) => Math.abs(alarm.since - time));
  const nearest = Math.min(...distances);
  return nearest <= withinS ? alarms.splice(distances.indexOf(nearest), 1)[0] : undefined;
}

function findingOf(
  rule: RuleOf<'step'>,
  name: string,
  { since, value, sigma }: { since: GpsTime; value: ByComponent; sigma: ByComponent },
  standing?: AlarmLevel,
): Finding | undefined {
  const movement = movementIn(rule.direction, value, sigma);
  const found = levelOf(
    rule,
    [movement.size],
    movement.size >= LEAST_SIGMAS * movement.sigma,
    standing,
  );
  const message = `${name} stepped ${describeMovement(movement, 'mm')} on ${formatGpsDate(since)}.`;
  return found && { ...found, value: movement.size, uncertainty: movement.sigma, since, message };
}

/** A step near the limit of detection comes and goes with each solution. Its alarm must not. */
function lingering(
  rule: RuleOf<'step'>,
  { name, series, analysis }: Evidence,
  { since, level }: Standing,
): Finding | undefined {
  const others = analysis.steps.map((step) => timeOf(step.time));
  if (others.some((time) => Math.abs(time - since) <= sameStepWithinS(series))) return undefined;
  const index = indexFrom(series, since);
  const near = sliceSeries(series, Math.max(index - NEAR_SOLUTIONS, 0), index + NEAR_SOLUTIONS);
  const size = stepSize(near, since, others);
  const finding = size && findingOf(rule, name, { since, ...size }, level);
  return finding && finding.value >= LEAST_SIGMAS * (finding.uncertainty ?? 0)
    ? finding
    : undefined;
}

/** An alarm for each recent step that nobody has explained and that has not been reversed. */
export function judgeSteps<Known extends Standing>(
  rule: RuleOf<'step'>,
  evidence: Evidence,
  standing: readonly Known[],
): Verdict<Known>[] {
  const { name, series, analysis } = evidence;
  const oldest = series.time[series.time.length - 1] - rule.hold_days * DAY_S;
  const unmatched = [...standing];
  const verdicts = analysis.steps.flatMap((step): Verdict<Known>[] => {
    const { size_mm: value, uncertainty_mm: sigma } = step;
    const since = timeOf(step.time);
    if (step.source !== 'detected' || step.reversed || since < oldest || !value || !sigma)
      return [];
    const alarm = takeAlarm(unmatched, since, sameStepWithinS(series));
    const finding = findingOf(rule, name, { since, value, sigma }, alarm?.level);
    return alarm || finding ? [{ alarm, finding }] : [];
  });
  const others = unmatched.map((alarm) => ({
    alarm,
    finding: alarm.since >= oldest ? lingering(rule, evidence, alarm) : undefined,
  }));
  return [...verdicts, ...others];
}
