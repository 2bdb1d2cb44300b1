import { gunzipSync } from 'node:zlib';
import { group } from 'd3-array';
import { InputError, type Warning } from '@groundshift/diagnostics';
import type { Mode } from '@groundshift/solutions';
import { CellError, parseDate } from '@groundshift/tables';
import {
  analyseSeries,
  type KnownStep,
  joinModes,
  loadModelOf,
  type NamedSeries,
  readLoads,
  readSeriesFile,
} from '@groundshift/time-series';
import { reportWarnings } from '../exit-status';
import { readWholeFile } from '../files/named-path';
import { describeAnalysis } from './analysis-text';

export interface AnalyseOptions {
  steps?: string[];
  mode?: Mode;
  loads?: string;
  json?: boolean;
}

type StepArgument = KnownStep & { station?: string };

function bytesOf(file: string): Uint8Array {
  const bytes = readWholeFile('file', file);
  try {
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  } catch {
    throw new InputError('damaged-gzip', 'the gzip data is damaged or cut short', { file });
  }
}

function parseStep(text: string): StepArgument {
  const at = text.lastIndexOf('@');
  const date = text.slice(at + 1).trim();
  try {
    const station = at < 0 ? undefined : text.slice(0, at).trim().toUpperCase();
    return { time: parseDate(date), source: 'user', note: '', station };
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    throw new InputError('invalid-argument', `--steps: "${date}" ${error.message}`);
  }
}

/** The wanted mode, or else the best evidence of each session. */
function chooseSeries(
  modes: NamedSeries[],
  wanted?: Mode,
): (Omit<NamedSeries, 'points'> & { notes?: string[] }) | undefined {
  const points = modes.flatMap(({ mode, points: own }) =>
    mode ? own.map((point) => ({ fixed: true, ...point, mode })) : [],
  );
  const joined = wanted ? undefined : joinModes(points);
  if (joined) return { station: modes[0].station, ...joined };
  return modes.find(({ mode }) => wanted === undefined || mode === wanted);
}

/** Returns the exit status. */
export function analyse(file: string, options: AnalyseOptions): number {
  const steps = (options.steps ?? []).filter((text) => text.trim() !== '').map(parseStep);
  const read = readSeriesFile(bytesOf(file), file);
  const stations = group(read.series, ({ station }) => station.toUpperCase());
  const stray = steps.find(({ station }) => station !== undefined && !stations.has(station));
  if (stray)
    throw new InputError(
      'invalid-argument',
      `--steps names ${stray.station}, which is not in ${file}`,
    );

  const loadFile =
    options.loads === undefined ? undefined : readLoads(bytesOf(options.loads), options.loads);
  const warnings: Warning[] = [...read.warnings, ...(loadFile?.warnings ?? [])];
  const results = [...stations].flatMap(([key, modes]) => {
    const chosen = chooseSeries(modes, options.mode);
    if (!chosen) {
      warnings.push({
        code: 'no-such-mode',
        message: `${modes[0].station} has no ${options.mode} solutions`,
      });
      return [];
    }
    const own = steps.filter(({ station = key }) => station === key);
    const analysis = analyseSeries(chosen.series, own);
    const load_model = loadFile && loadModelOf({ series: chosen.series, analysis }, loadFile.loads);
    const notes = [...analysis.notes, ...(chosen.notes ?? [])];
    return { station: chosen.station, mode: chosen.mode, ...analysis, notes, load_model };
  });
  if (results.length === 0) {
    throw new InputError('no-solutions', `the file holds no ${options.mode} solutions`, { file });
  }
  const status = reportWarnings(warnings);
  console.log(
    options.json ? JSON.stringify(results, null, 2) : results.map(describeAnalysis).join('\n\n'),
  );
  return status;
}
