import { ruleSchema, type Rule, type RuleInput } from './rule';

/** A trend is tried anew with every solution, so it must stand out further than a single value. */
const VELOCITY_SIGMAS = 5;

// prettier-ignore
const STARTING_RULES: RuleInput[] = [
  { kind: 'sudden-movement', name: 'Sudden movement', warning: 20, critical: 50 },
  { kind: 'step', name: 'Horizontal step', direction: 'horizontal', warning: 6, critical: 20 },
  { kind: 'step', name: 'Vertical step', direction: 'vertical', warning: 12, critical: 40 },
  { kind: 'displacement', name: 'Horizontal displacement', direction: 'horizontal', warning: 15, critical: 30 },
  { kind: 'displacement', name: 'Vertical displacement', direction: 'vertical', warning: 25, critical: 50 },
  { kind: 'velocity', name: 'Horizontal velocity', direction: 'horizontal', warning: 30, critical: 300, sigmas: VELOCITY_SIGMAS },
  { kind: 'velocity', name: 'Vertical velocity', direction: 'vertical', warning: 50, critical: 500, sigmas: VELOCITY_SIGMAS },
  { kind: 'rate', name: 'Fast movement', warning: 5, critical: 20 },
  { kind: 'acceleration', name: 'Speeding up', direction: 'horizontal', warning: 1 },
  { kind: 'failure-forecast', name: 'Failure forecast', warning: 30, critical: 7 },
  { kind: 'reference-moved', name: 'Reference moved', warning: 20, critical: 40 },
  { kind: 'missing-data', name: 'Missing data', warning: 36, critical: 96 },
  { kind: 'silent-stream', name: 'Silent stream', warning: 5, critical: 30 },
  { kind: 'lost-fix', name: 'Lost fix', warning: 5, critical: 30 },
  { kind: 'missing-orbits', name: 'Missing orbits', warning: 24, critical: 72 },
  { kind: 'unfixed', name: 'Solutions do not fix', warning: 60, critical: 100 },
];

/** What a network starts with. They suit daily noise of 2 mm in the plane and 5 mm in height. */
export const DEFAULT_RULES: readonly Rule[] = STARTING_RULES.map((rule) => ruleSchema.parse(rule));
