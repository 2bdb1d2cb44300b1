import { formatGpsDate } from '@groundshift/geodesy';
import { pointAt } from '@groundshift/time-series';
import type { AlarmLevel } from '../alarm';
import type { Evidence } from '../evidence';
import type { Judgement } from '../finding';
import { shiftIn } from '../shift';
import type { RuleOf } from '../rule';
import { judgeDisplacement } from './displacement';

/**
 * A reference's own series shows slow movement. The check of each session against the other
 * references also shows coordinates that were wrong from the start, and raises the lowest level.
 */
export function judgeReference(
  rule: RuleOf<'reference-moved'>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  const displaced = judgeDisplacement(rule, { direction: 'any' }, evidence, standing);
  if (typeof displaced === 'object') return displaced;
  const { name, sessions, series } = evidence;
  const named = sessions.slice(-rule.confirmations).filter((session) => session.namedAsMoved);
  if (named.length < (standing ? 1 : rule.confirmations) || series.time.length === 0)
    return displaced;
  const lastQuiet = sessions.findLastIndex((s) => s.start < named[0].start && !s.namedAsMoved);
  const since = sessions[lastQuiet + 1].start;
  const { offsetMm, sigmaMm } = pointAt(series, series.time.length - 1);
  const { size, sigma } = shiftIn({ direction: 'any' }, offsetMm, sigmaMm);
  return {
    level: rule.warning === null ? 'critical' : 'warning',
    threshold: rule.warning ?? rule.critical ?? 0,
    value: size,
    uncertainty: sigma,
    since,
    detected: sessions[Math.min(lastQuiet + rule.confirmations, sessions.length - 1)].end,
    message: `${name} has disagreed with the other references since ${formatGpsDate(since)}. Check its mount and its coordinates.`,
  };
}
