export * from './alarm';
export * from './default-rules';
export type { Evidence, SessionOutcome, Track } from './evidence';
export { rank, verdictsOf, type Finding, type Standing, type Verdict } from './finding';
export * from './judge-solutions';
export { sameStepWithinS } from './kinds/step';
export * from './kinds/supply';
export * from './life-cycle';
export * from './rule';
