import { DAY_S, type GpsTime } from '@groundshift/geodesy';
import { intervalS, type Series } from '@groundshift/time-series';
import { timeOf, type Evidence } from '../evidence';
import { levelOf, type Standing, type Verdict } from '../finding';
import { describeMovement, movementIn } from '../movement';
import type { RuleOf } from '../rule';

/** Later solutions may move the date of a step by a few sessions. */
const SAME_STEP_SOLUTIONS = 5;
/** A step that was found in one direction counts in the other only above this. */
const LEAST_SIGMAS = 3;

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

/** An alarm for each recent step that nobody has explained and that has not been reversed. */
export function judgeSteps<Known extends Standing>(
  rule: RuleOf<'step'>,
  { name, series, analysis }: Evidence,
  standing: readonly Known[],
): Verdict<Known>[] {
  const oldest = series.time[series.time.length - 1] - rule.hold_days * DAY_S;
  const unmatched = [...standing];
  const verdicts = analysis.steps.flatMap((step): Verdict<Known>[] => {
    const since = timeOf(step.time);
    if (step.source !== 'detected' || step.reversed || since < oldest) return [];
    if (!step.size_mm || !step.uncertainty_mm) return [];
    const alarm = takeAlarm(unmatched, since, sameStepWithinS(series));
    const movement = movementIn(rule.direction, step.size_mm, step.uncertainty_mm);
    const { size, sigma } = movement;
    const found = levelOf(rule, [size], size >= LEAST_SIGMAS * sigma, alarm?.level);
    if (!found) return alarm ? [{ alarm }] : [];
    const message = `${name} stepped ${describeMovement(movement, 'mm')} on ${step.date}.`;
    return [{ alarm, finding: { ...found, value: size, uncertainty: sigma, since, message } }];
  });
  return [...verdicts, ...unmatched.map((alarm) => ({ alarm }))];
}
