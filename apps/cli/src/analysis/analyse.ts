import { readFile } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { InputError, type Warning } from '@groundshift/diagnostics';
import type { Mode } from '@groundshift/mixed-mode';
import { CellError, parseDate } from '@groundshift/tables';
import {
  analyseSeries,
  type KnownStep,
  leadingMode,
  type NamedSeries,
  readSeriesFile,
} from '@groundshift/time-series';
import { ExitStatus } from '../exit-status';
import { fileSystemError } from '../local-input';
import { describeAnalysis } from './analysis-text';

export interface AnalyseOptions {
  steps?: string[];
  mode?: Mode;
  json?: boolean;
}

type StepArgument = KnownStep & { station?: string };

async function bytesOf(file: string): Promise<Uint8Array> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw fileSystemError(error, file, 'read');
  });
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

function byStation(all: NamedSeries[]): Map<string, NamedSeries[]> {
  const stations = new Map<string, NamedSeries[]>();
  for (const one of all) {
    const key = one.station.toUpperCase();
    stations.set(key, [...(stations.get(key) ?? []), one]);
  }
  return stations;
}

function chooseSeries(modes: NamedSeries[], wanted?: Mode): NamedSeries | undefined {
  const usable = modes.flatMap(({ mode, series }) =>
    mode ? [[mode, series.time.length] as const] : [],
  );
  const chosen = wanted ?? leadingMode(Object.fromEntries(usable)) ?? null;
  return modes.find(({ mode }) => mode === chosen);
}

/** Resolves to the exit status. */
export async function analyse(file: string, options: AnalyseOptions): Promise<number> {
  const steps = (options.steps ?? []).filter((text) => text.trim() !== '').map(parseStep);
  const read = readSeriesFile(await bytesOf(file), file);
  const stations = byStation(read.series);
  const stray = steps.find(({ station }) => station !== undefined && !stations.has(station));
  if (stray)
    throw new InputError(
      'invalid-argument',
      `--steps names ${stray.station}, which is not in ${file}`,
    );

  const warnings: Warning[] = [...read.warnings];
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
    return { station: chosen.station, mode: chosen.mode, ...analyseSeries(chosen.series, own) };
  });
  if (results.length === 0) {
    throw new InputError('no-solutions', `the file holds no ${options.mode} solutions`, { file });
  }
  for (const { message } of warnings) console.error(`warning: ${message}`);
  console.log(
    options.json ? JSON.stringify(results, null, 2) : results.map(describeAnalysis).join('\n\n'),
  );
  return warnings.some(({ leftOut }) => leftOut) ? ExitStatus.incomplete : ExitStatus.done;
}
