import { DAY_S, formatGpsDate } from '@groundshift/geodesy';
import { defaultFitEnd, fitGround, timeOf } from '@groundshift/time-series';
import { type Evidence, knownAt } from '../evidence';
import { type Judgement, levelOf, type Standing } from '../finding';
import type { RuleOf } from '../rule';
import { aimOf, describeShift, shiftIn } from '../shift';

/** What the model of loads, seasons and time leaves of the latest days. */
export function judgeUnexplained(
  rule: RuleOf<'unexplained-movement'>,
  evidence: Evidence,
  standing?: Standing,
): Judgement {
  const { name, series, loads = [] } = evidence;
  if (series.time.length === 0) return 'undecided';
  const used = loads.filter((load) => rule.loads?.includes(load.name) ?? true);
  // While the alarm stands, the fitted days must not move on into the drift and explain it away.
  const usualEnd = Math.min(defaultFitEnd(evidence), standing?.since ?? Infinity);
  const fit = fitGround(
    evidence,
    used,
    rule.fit_until === null ? usualEnd : timeOf(rule.fit_until),
  );
  if (typeof fit === 'string') return 'undecided';
  const { time } = fit.series;
  const { value, sigma } = fit.residualAt(time.length - 1, rule.window_days * DAY_S);
  const shift = shiftIn(aimOf(rule, evidence), value, sigma);
  const found = levelOf(
    rule,
    [shift.size],
    shift.size >= rule.sigmas * shift.sigma,
    standing?.level,
  );
  if (!found) return 'quiet';
  const since = standing?.since ?? time[fit.fittedDays - 1] + DAY_S / 2;
  const causes = [
    ...fit.responses.map(({ load }) => load.name),
    ...(fit.annualAmplitudeMm ? ['the seasons'] : []),
  ];
  return {
    ...found,
    value: shift.size,
    uncertainty: shift.sigma,
    since,
    detected: knownAt(evidence, series.time[series.time.length - 1]),
    message: `${name} has moved ${describeShift(shift, 'mm')} since ${formatGpsDate(since)} that ${causes.join(', ')} and its earlier trend do not explain.`,
  };
}
