import {
  type Evidence,
  judgeSolutions,
  type SolutionRule,
  type Standing,
  type Verdict,
} from '@groundshift/alarms';
import { analyseSeries, type Analysis, type KnownStep } from '@groundshift/time-series';

export interface Examination extends Omit<Evidence, 'analysis'> {
  knownSteps: KnownStep[];
  rules: { rule: SolutionRule; standing: (Standing & { id: string })[] }[];
}

export interface Examined {
  analysis: Analysis;
  /** For each of the rules. */
  verdicts: Verdict<Standing & { id: string }>[][];
}

export function examine({ knownSteps, rules, ...evidence }: Examination): Examined {
  const analysis = analyseSeries(evidence.series, knownSteps);
  const verdicts = rules.map(({ rule, standing }) =>
    judgeSolutions(rule, { ...evidence, analysis }, standing),
  );
  return { analysis, verdicts };
}
