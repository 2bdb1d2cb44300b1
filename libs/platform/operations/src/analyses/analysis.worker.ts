import {
  type Evidence,
  judgeSolutions,
  type SolutionRule,
  type Standing,
  type Verdict,
} from '@groundshift/alarms';
import { InputError } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import {
  analyseSeries,
  type Analysis,
  type KnownStep,
  type Load,
  type LoadFile,
  type LoadModel,
  loadModelOf,
  type LoadReading,
  readLoads,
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

export function modelLoads(
  input: Pick<Examination, 'series' | 'knownSteps'> & { loads: Load[]; until?: GpsTime },
): LoadModel {
  const { series, knownSteps, loads, until } = input;
  return loadModelOf({ series, analysis: analyseSeries(series, knownSteps) }, loads, until);
}

/** An error loses its class on the way out of a thread, so a refusal is returned. */
export function readLoadFile(input: {
  bytes: Uint8Array;
  file: string;
  reading: LoadReading;
}): LoadFile | { code: string; message: string } {
  try {
    return readLoads(input.bytes, input.file, input.reading);
  } catch (error) {
    if (error instanceof InputError) return { code: error.code, message: error.message };
    throw error;
  }
}
