import type { GpsTime } from '@groundshift/geodesy';
import type { Series } from '@groundshift/time-series';
import type { AlarmLevel } from './alarm';
import { dataTimeOf, type Evidence } from './evidence';
import { verdictsOf, type Judgement, type Standing, type Verdict } from './finding';
import { judgeDisplacement } from './kinds/displacement';
import type { LiveRule } from './kinds/live';
import { judgeReference } from './kinds/reference-moved';
import { judgeSteps, sameStepWithinS } from './kinds/step';
import { judgeMovements, SAME_SLIDE_WITHIN_S } from './kinds/sudden-movement';
import { judgeUnfixed } from './kinds/unfixed';
import { judgeVelocity } from './kinds/velocity';
import type { Occasion } from './life-cycle';
import type { Rule, RuleOf } from './rule';

/** A rule that is judged on solutions, and not on the passing of time. */
export type SolutionRule = Exclude<Rule, RuleOf<'missing-data' | 'missing-orbits'> | LiveRule>;

export function isLiveRule(rule: Rule): rule is LiveRule {
  return rule.kind === 'silent-stream' || rule.kind === 'lost-fix';
}

export function isSolutionRule(rule: Rule): rule is SolutionRule {
  return rule.kind !== 'missing-data' && rule.kind !== 'missing-orbits' && !isLiveRule(rule);
}

/** Whether a rule watches a station by itself. A rule on a pair or on the network watches none. */
export function watches(
  rule: Rule,
  station: { id: string; role: 'reference' | 'monitor' },
): boolean {
  if (rule.kind === 'missing-orbits' || rule.kind === 'differential-settlement') return false;
  if (rule.station !== null) return rule.station.toUpperCase() === station.id.toUpperCase();
  if (rule.kind === 'displacement' || rule.kind === 'lost-fix') return station.role === 'monitor';
  return rule.kind !== 'reference-moved' || station.role === 'reference';
}

function judge(
  rule: Exclude<SolutionRule, RuleOf<'step' | 'sudden-movement'>>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  switch (rule.kind) {
    case 'displacement':
      return judgeDisplacement(rule, rule, evidence, standing);
    case 'differential-settlement':
      return judgeDisplacement(rule, { direction: 'vertical' }, evidence, standing);
    case 'reference-moved':
      return judgeReference(rule, evidence, standing);
    case 'velocity':
      return judgeVelocity(rule, evidence, standing);
    case 'unfixed':
      return judgeUnfixed(rule, evidence, standing);
  }
}

/** What becomes of the `standing` alarms of a rule at one station or pair, and which to open. */
export function judgeSolutions<Known extends Standing>(
  rule: SolutionRule,
  evidence: Evidence,
  standing: readonly Known[],
): Verdict<Known>[] {
  if (rule.kind === 'step') return judgeSteps(rule, evidence, standing);
  if (rule.kind === 'sudden-movement') {
    const { name, movements = [] } = evidence;
    return judgeMovements(rule, { name, movements, dataTime: dataTimeOf(evidence) }, standing);
  }
  const alarm = standing.at(0);
  return verdictsOf(judge(rule, evidence, alarm?.level), alarm);
}

/** How the life cycle is to treat the verdicts of a rule. Only `step` needs the series. */
export function occasionOf(rule: Rule, dataTime: GpsTime, series?: Series): Occasion {
  if (rule.kind === 'sudden-movement')
    return { dataTime, sameWithinS: SAME_SLIDE_WITHIN_S, growthIsNews: true };
  if (rule.kind === 'step' && series) return { dataTime, sameWithinS: sameStepWithinS(series) };
  return { dataTime };
}
