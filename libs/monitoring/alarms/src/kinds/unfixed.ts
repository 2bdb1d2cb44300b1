import type { AlarmLevel } from '../alarm';
import type { Evidence } from '../evidence';
import { levelOf, type Judgement } from '../finding';
import type { RuleOf } from '../rule';

/** One bad session wakes nobody, whatever the threshold. */
const LEAST_UNFIXED = 2;

/** The share of the latest sessions that are float or rejected. */
export function judgeUnfixed(
  rule: RuleOf<'unfixed'>,
  { name, sessions }: Evidence,
  standing?: AlarmLevel,
): Judgement {
  if (sessions.length < rule.sessions) return 'undecided';
  const unfixed = sessions.slice(-rule.sessions).filter((session) => !session.fixed);
  const percent = (100 * unfixed.length) / rule.sessions;
  const found = levelOf(rule, [percent], unfixed.length >= LEAST_UNFIXED, standing);
  if (!found) return 'quiet';
  return {
    ...found,
    value: percent,
    uncertainty: null,
    since: unfixed[0].start,
    detected: sessions[sessions.length - 1].end,
    message: `${name} has no fixed solution in ${unfixed.length} of its last ${rule.sessions} sessions.`,
  };
}
