import {
  type Evidence,
  judgeSolutions,
  type SolutionRule,
  type Standing,
  type Verdict,
} from '@groundshift/alarms';
import {
  analyseSeries,
  type Analysis,
  type KnownStep,
  unexplained,
} from '@groundshift/time-series';

export interface Examination extends Omit<Evidence, 'analysis'> {
  knownSteps: KnownStep[];
  /** To be added to those of the analysis. */
  notes?: string[];
  rules: { rule: SolutionRule; standing: (Standing & { id: string })[] }[];
}

export interface Examined {
  analysis: Analysis;
  /** For each of the rules. */
  verdicts: Verdict<Standing & { id: string }>[][];
}

export function examine({ knownSteps, rules, notes = [], ...given }: Examination): Examined {
  const stepTimes = knownSteps.map(({ time }) => time);
  const evidence = { ...given, movements: unexplained(given.movements ?? [], stepTimes) };
  const found = analyseSeries(evidence.series, knownSteps, evidence.movements);
  const analysis = { ...found, notes: [...found.notes, ...notes] };
  const verdicts = rules.map(({ rule, standing }) =>
    judgeSolutions(rule, { ...evidence, analysis }, standing),
  );
  return { analysis, verdicts };
}
