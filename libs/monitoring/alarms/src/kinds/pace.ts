import { DAY_S, formatGpsTime, HOUR_S } from '@groundshift/geodesy';
import {
  byComponent,
  forecastTime,
  indexFrom,
  type Pace,
  paceOf,
  type Rate,
  rateOf,
  sliceSeries,
  smoothMotion,
  timeOf,
} from '@groundshift/time-series';
import { ALARM_LEVELS, type AlarmLevel } from '../alarm';
import { type Evidence, knownAt } from '../evidence';
import { HOLDING_SHARE, type Judgement, levelOf, rank } from '../finding';
import type { RuleOf } from '../rule';
import { aimOf, areTrusted, describeShift, type Shift, shiftIn } from '../shift';

const minuteOf = (time: number): string => formatGpsTime(time).slice(0, 16).replace('T', ' ');

/** The rate over the latest hours without lone steps, as it stood at each of the latest solutions. */
export function judgeRate(
  rule: RuleOf<'rate'>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const smooth = smoothMotion(evidence);
  const count = smooth.time.length;
  if (count <= rule.confirmations + 1) return 'undecided';
  const rates = Array.from({ length: rule.confirmations }, (_, back): Rate => {
    const end = count - back;
    const start = indexFrom(smooth, smooth.time[end - 1] - rule.window_hours * HOUR_S);
    return rateOf(sliceSeries(smooth, Math.min(start, end - 2), end));
  });
  const latest = rates.map(({ value, sigma }) => shiftIn(aimOf(rule, evidence), value, sigma));
  const found = levelOf(
    rule,
    latest.map(({ size }) => size),
    areTrusted(latest, rule.sigmas),
    standing,
  );
  if (!found) return 'quiet';
  return {
    ...found,
    value: latest[0].size,
    uncertainty: latest[0].sigma,
    since: rates[rates.length - 1].since,
    detected: knownAt(evidence, smooth.time[count - 1]),
    message: `${evidence.name} is moving at ${describeShift(latest[0], 'mm/day')}, measured from ${minuteOf(rates[0].since)}.`,
  };
}

/** The pace as it stood at each of the latest solutions, newest first. It ends with the first that fails. */
function latestPaces(evidence: Evidence, count: number, goesOn: (pace: Pace) => boolean): Pace[] {
  const paces: Pace[] = [evidence.analysis];
  while (paces.length < count && goesOn(paces[paces.length - 1]))
    paces.push(paceOf({ ...evidence, series: sliceSeries(evidence.series, 0, -paces.length) }));
  return paces;
}

export function judgeAcceleration(
  rule: RuleOf<'acceleration'>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const { name, series } = evidence;
  const paces = latestPaces(
    evidence,
    rule.confirmations,
    (pace) => pace.accelerating || standing !== undefined,
  );
  const gains = paces.map(({ acceleration }): Shift | undefined => {
    if (!acceleration) return undefined;
    const { direction, mm_per_day2: gain, uncertainty_mm_per_day2: sigma } = acceleration;
    return shiftIn(
      aimOf(rule, evidence),
      byComponent((c) => gain * direction[c]),
      byComponent(() => sigma),
    );
  });
  const found = levelOf(
    rule,
    gains.map((gain) => gain?.size ?? 0),
    true,
    standing,
  );
  const index = gains.findIndex(Boolean);
  const [gain, onset] = [gains.at(index), paces.at(index)?.acceleration?.onset];
  if (!found || !gain || !onset) return 'quiet';
  return {
    ...found,
    value: gain.size,
    uncertainty: gain.sigma,
    since: timeOf(onset),
    detected: knownAt(evidence, series.time[series.time.length - 1]),
    message: `${name} has been speeding up since ${minuteOf(timeOf(onset))}, by ${describeShift(gain, 'mm/day²', 2)}.`,
  };
}

/** The days to the earliest end of the forecast window. The fewer there are, the higher the level. */
export function judgeForecast(
  rule: RuleOf<'failure-forecast'>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const { name, series } = evidence;
  const now = series.time[series.time.length - 1];
  const paces = latestPaces(
    evidence,
    rule.confirmations,
    (pace) => pace.failure_forecast !== null || standing !== undefined,
  );
  const days = paces.map(({ failure_forecast: forecast }) =>
    forecast ? Math.max(timeOf(forecast.earliest) - now, 0) / DAY_S : Infinity,
  );
  const level = ALARM_LEVELS.findLast((one) => {
    const limit = rule[one] ?? -1;
    const isHeld = rank(standing) >= rank(one) && Math.min(...days) * HOLDING_SHARE <= limit;
    return isHeld || (days[0] <= limit && days.every(Number.isFinite));
  });
  const index = days.findIndex(Number.isFinite);
  const { failure_forecast: forecast, acceleration } = paces.at(index) ?? {};
  if (!level || !forecast || !acceleration) return 'quiet';
  const [earliest, likely, latest] = [forecast.earliest, forecast.likely, forecast.latest].map(
    (time) => forecastTime(forecast, time),
  );
  const caveat = index > 0 ? ' The latest solution no longer shows this.' : '';
  return {
    level,
    threshold: rule[level] ?? 0,
    value: days[index],
    uncertainty: null,
    since: timeOf(acceleration.onset),
    detected: knownAt(evidence, now),
    message: `If ${name} goes on speeding up as it does, it fails between ${earliest} and ${latest}, likeliest ${likely}.${caveat}`,
  };
}
