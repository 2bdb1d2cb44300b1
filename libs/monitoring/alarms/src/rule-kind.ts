export const RULE_KINDS = [
  'displacement',
  'velocity',
  'step',
  'differential-settlement',
  'reference-moved',
  'missing-data',
  'missing-orbits',
  'unfixed',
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
};
