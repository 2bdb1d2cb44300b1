import type { GpsTime } from '@groundshift/geodesy';
import type { Axis, Series } from '@groundshift/time-series';
import type { AlarmLevel } from './alarm';
import { dataTimeOf, type Evidence } from './evidence';
import { verdictsOf, type Judgement, type Standing, type Verdict } from './finding';
import { judgeDisplacement } from './kinds/displacement';
import type { LiveRule } from './kinds/live';
import { judgeAcceleration, judgeForecast, judgeRate } from './kinds/pace';
import { judgeReference } from './kinds/reference-moved';
import { judgeSteps, sameStepWithinS } from './kinds/step';
import { judgeMovements, SAME_SLIDE_WITHIN_S } from './kinds/sudden-movement';
import { judgeUnexplained } from './kinds/unexplained-movement';
import { judgeUnfixed } from './kinds/unfixed';
import { judgeVelocity } from './kinds/velocity';
import type { Occasion } from './life-cycle';
import type { Rule, RuleOf } from './rule';
import { aimOf } from './shift';

/** A rule that is judged on solutions, and not on the passing of time. */
export type SolutionRule = Exclude<Rule, RuleOf<'missing-data' | 'missing-orbits'> | LiveRule>;

export function isLiveRule(rule: Rule): rule is LiveRule {
  return rule.kind === 'silent-stream' || rule.kind === 'lost-fix';
}

export function isSolutionRule(rule: Rule): rule is SolutionRule {
  return rule.kind !== 'missing-data' && rule.kind !== 'missing-orbits' && !isLiveRule(rule);
}

export function needsAxis(rule: Rule): boolean {
  return 'direction' in rule && (rule.direction === 'along' || rule.direction === 'across');
}

/** Whether a rule watches a station by itself. A rule on a pair or on the network watches none. */
export function watches(
  rule: Rule,
  station: { id: string; role: 'reference' | 'monitor'; group?: string | null; axis?: Axis | null },
): boolean {
  if (rule.kind === 'missing-orbits' || rule.kind === 'differential-settlement') return false;
  if (needsAxis(rule) && !station.axis) return false;
  if (rule.station !== null) return rule.station.toUpperCase() === station.id.toUpperCase();
  if ('group' in rule && rule.group !== null) return rule.group === station.group;
  if (['displacement', 'unexplained-movement', 'lost-fix'].includes(rule.kind))
    return station.role === 'monitor';
  return rule.kind !== 'reference-moved' || station.role === 'reference';
}

function judge(
  rule: Exclude<SolutionRule, RuleOf<'step' | 'sudden-movement' | 'unexplained-movement'>>,
  evidence: Evidence,
  standing?: AlarmLevel,
): Judgement {
  switch (rule.kind) {
    case 'displacement':
      return judgeDisplacement(rule, aimOf(rule, evidence), evidence, standing);
    case 'differential-settlement':
      return judgeDisplacement(rule, { direction: 'vertical' }, evidence, standing);
    case 'reference-moved':
      return judgeReference(rule, evidence, standing);
    case 'velocity':
      return judgeVelocity(rule, evidence, standing);
    case 'rate':
      return judgeRate(rule, evidence, standing);
    case 'acceleration':
      return judgeAcceleration(rule, evidence, standing);
    case 'failure-forecast':
      return judgeForecast(rule, evidence, standing);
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
  if (rule.kind === 'unexplained-movement')
    return verdictsOf(judgeUnexplained(rule, evidence, alarm), alarm);
  return verdictsOf(judge(rule, evidence, alarm?.level), alarm);
}

/** How the life cycle is to treat the verdicts of a rule. Only `step` needs the series. */
export function occasionOf(rule: Rule, dataTime: GpsTime, series?: Series): Occasion {
  if (rule.kind === 'sudden-movement')
    return { dataTime, sameWithinS: SAME_SLIDE_WITHIN_S, growthIsNews: true };
  if (rule.kind === 'step' && series)
    return { dataTime, sameWithinS: sameStepWithinS(series), growthIsNews: true };
  return { dataTime };
}
