import { DAY_S, formatGpsDate } from '@groundshift/geodesy';
import { indexFrom, robustTrend, sliceSeries, timeOf } from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { type Evidence, knownAt } from '../evidence';
import { levelOf, type Judgement } from '../finding';
import { aimOf, areTrusted, describeShift, shiftIn, type Shift } from '../shift';
import type { RuleOf } from '../rule';

/** Fewer solutions say too little about their own noise. */
const LEAST_SOLUTIONS = 7;
/** Over less, the daily cycle of short sessions passes for a trend. */
const LEAST_SPAN_S = 3 * DAY_S;

/** The trend of the window without its steps, as it stood at each of the latest solutions. */
export function judgeVelocity(
  rule: RuleOf<'velocity'>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const { name, series, analysis } = evidence;
  const count = series.time.length;
  const start = indexFrom(series, series.time[count - 1] - rule.window_days * DAY_S);
  const spanS = series.time[count - 1] - series.time[start];
  const leastSpanS = Math.min(LEAST_SPAN_S, (rule.window_days * DAY_S) / 2);
  if (count - start < LEAST_SOLUTIONS + rule.confirmations - 1 || spanS < leastSpanS)
    return 'undecided';
  const stepTimes = analysis.steps.map((step) => timeOf(step.time));
  const latest: Shift[] = [];
  for (let back = 0; back < rule.confirmations; back++) {
    const trend = robustTrend(sliceSeries(series, start, count - back), stepTimes);
    if (!trend) return 'undecided';
    latest.push(shiftIn(aimOf(rule, evidence), trend.mmPerYear, trend.uncertaintyMmPerYear));
    if (!standing && !areTrusted(latest, rule.sigmas)) return 'quiet';
  }
  const sizes = latest.map((shift) => shift.size);
  const found = levelOf(rule, sizes, areTrusted(latest, rule.sigmas), standing);
  if (!found) return 'quiet';
  const since = series.time[start];
  return {
    ...found,
    value: latest[0].size,
    uncertainty: latest[0].sigma,
    since,
    detected: knownAt(evidence, series.time[count - 1]),
    message: `${name} has been moving at ${describeShift(latest[0], 'mm/yr')} since ${formatGpsDate(since)}.`,
  };
}
