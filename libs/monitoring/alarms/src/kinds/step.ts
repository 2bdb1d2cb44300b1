import { DAY_S, formatGpsDate, type GpsTime } from '@groundshift/geodesy';
import {
  byComponent,
  COMPONENTS,
  type Estimate,
  indexFrom,
  intervalS,
  type Series,
  sliceSeries,
  sessionS,
  STEP_SOLUTIONS,
  stepSize,
  timeOf,
} from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import { type Evidence, knownAt, movedAt } from '../evidence';
import { type Finding, levelOf, rank, type Standing, takeNearest, type Verdict } from '../finding';
import type { RuleOf } from '../rule';
import { aimOf, describeShift, farLevelOf, LEAST_SIGMAS, shiftIn } from '../shift';

/** Later solutions may move the date of a step by a few sessions. */
const SAME_STEP_SOLUTIONS = 5;
/** Solutions further from a step than this say next to nothing about its size. */
const NEAR_SOLUTIONS = 500;

/** How far apart two dates may lie and still be those of one step. */
export function sameStepWithinS(series: Series): number {
  // An old step among short sessions is only dated to its day.
  return Math.max(SAME_STEP_SOLUTIONS * intervalS(series), DAY_S);
}

interface Candidate extends Estimate {
  /** The start of the first session after it. */
  start: GpsTime;
  /** That of the last step of a run. */
  end: GpsTime;
  /** Whether three solutions, or the epochs of its own session, show it. */
  confirmed: boolean;
}

/** The detected steps that last. A run of them to one side is a single slide, and makes one alarm. */
function candidatesOf({ series, analysis }: Evidence): Candidate[] {
  const candidates: Candidate[] = [];
  for (const {
    source,
    reversed,
    time,
    size_mm: value,
    uncertainty_mm: sigma,
    confirmed,
  } of analysis.steps) {
    if (source !== 'detected' || reversed || !value || !sigma) continue;
    const [start, last] = [timeOf(time), candidates.at(-1)];
    const goesOn =
      last?.confirmed &&
      confirmed &&
      start - last.end <= sameStepWithinS(series) &&
      COMPONENTS.reduce((sum, c) => sum + value[c] * last.value[c], 0) > 0;
    if (!goesOn) candidates.push({ start, end: start, value, sigma, confirmed });
    else {
      last.end = start;
      last.value = byComponent((c) => last.value[c] + value[c]);
      last.sigma = byComponent((c) => Math.hypot(last.sigma[c], sigma[c]));
    }
  }
  return candidates;
}

function findingOf(
  rule: RuleOf<'step'>,
  evidence: Evidence,
  { start, end, value, sigma, confirmed }: Candidate,
  standing?: AlarmLevel,
): Finding | undefined {
  const { name, series } = evidence;
  const shift = shiftIn(aimOf(rule, evidence), value, sigma);
  const far = farLevelOf(rule, shift);
  const isTrusted = confirmed && shift.size >= LEAST_SIGMAS * shift.sigma;
  const usual = levelOf(rule, [shift.size], isTrusted, standing);
  const found = rank(far?.level) > rank(usual?.level) ? far : usual;
  if (!found) return undefined;
  const first = indexFrom(series, start);
  const seen = movedAt(evidence, series.time[first]);
  const deciding = Math.min(first + (far || seen ? 1 : STEP_SOLUTIONS), series.time.length) - 1;
  const [from, to] = [start, end].map(formatGpsDate);
  const when = from === to ? `on ${from}` : `between ${from} and ${to}`;
  const caveat = confirmed ? '' : ' Later solutions have yet to confirm it.';
  return {
    ...found,
    value: shift.size,
    uncertainty: shift.sigma,
    since: seen?.time ?? start,
    detected: knownAt(evidence, series.time[deciding]),
    message: `${name} stepped ${describeShift(shift, 'mm')} ${when}.${caveat}`,
  };
}

/** A step near the limit of detection comes and goes with each solution. Its alarm must not. */
function lingering(
  rule: RuleOf<'step'>,
  evidence: Evidence,
  { since, level }: Standing,
): Finding | undefined {
  const { series, analysis } = evidence;
  const others = analysis.steps.map((step) => timeOf(step.time));
  if (others.some((time) => Math.abs(time - since) <= sameStepWithinS(series))) return undefined;
  const halfS = sessionS(series) / 2;
  const index = indexFrom(series, since - halfS + 1);
  const start = series.time[index] - halfS;
  const near = sliceSeries(series, Math.max(index - NEAR_SOLUTIONS, 0), index + NEAR_SOLUTIONS);
  const size = index < series.time.length ? stepSize(near, start, others) : undefined;
  const finding =
    size && findingOf(rule, evidence, { start, end: start, ...size, confirmed: true }, level);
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
  const { series } = evidence;
  const oldest = series.time[series.time.length - 1] - rule.hold_days * DAY_S;
  const unmatched = [...standing];
  const verdicts = candidatesOf(evidence).flatMap((candidate): Verdict<Known>[] => {
    if (candidate.end < oldest) return [];
    const alarm = takeNearest(unmatched, candidate, sameStepWithinS(series));
    const finding = findingOf(rule, evidence, candidate, alarm?.level);
    return alarm || finding ? [{ alarm, finding }] : [];
  });
  const others = unmatched.map((alarm) => ({
    alarm,
    finding: alarm.since >= oldest ? lingering(rule, evidence, alarm) : undefined,
  }));
  return [...verdicts, ...others];
}
