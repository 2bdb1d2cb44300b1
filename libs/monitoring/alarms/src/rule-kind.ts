export const RULE_KINDS = [
  'displacement',
  'velocity',
  'step',
  'differential-settlement',
  'reference-moved',
  'missing-data',
  'missing-orbits',
  'unfixed',
  'sudden-movement',
  'silent-stream',
  'lost-fix',
  'rate',
  'acceleration',
  'failure-forecast',
  'unexplained-movement',
] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

/** The unit of a rule's `warning` and `critical` thresholds, and of its alarms' values. */
export const RULE_UNITS: Record<RuleKind, string> = {
  displacement: 'mm',
  velocity: 'mm/yr',
  step: 'mm',
  'differential-settlement': 'mm',
  'reference-moved': 'mm',
  'missing-data': 'h',
  'missing-orbits': 'h',
  unfixed: '%',
  'sudden-movement': 'mm',
  'silent-stream': 'min',
  'lost-fix': 'min',
  rate: 'mm/day',
  acceleration: 'mm/day²',
  'failure-forecast': 'days',
  'unexplained-movement': 'mm',
};

/** Whether the alarms of a kind say that something has moved, and not that data is wanting. */
export function isAboutMovement(kind: RuleKind): boolean {
  return !['h', '%', 'min'].includes(RULE_UNITS[kind]);
}
