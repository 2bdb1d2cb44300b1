import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Piscina } from 'piscina';
import { fileSystemError, InputError } from '@groundshift/diagnostics';
import { writeAntex } from '@groundshift/formats';
import { DAY_S } from '@groundshift/geodesy';
import { type ScenarioInput, Simulation } from '@groundshift/simulation';
import { writeStationTable } from '@groundshift/stations';
import { type DayTask, type FileFormat, saveDay, SIMULATED_NOTICE } from './data-files';
import { truthTable } from './truth-table';

/** A thread costs about as much to start and warm up as this many station-days. */
const TASKS_PER_THREAD = 10;

export type OrbitFiles = 'navigation' | 'sp3' | 'both';

export interface OutputOptions extends Partial<Omit<FileFormat, 'folder'>> {
  /** Default: navigation. */
  orbits?: OrbitFiles;
  /** The length of the sessions in truth.csv. Default: a day. */
  sessionS?: number;
  /** The most threads to use. More than one works only in the built command. Default: 1. */
  threads?: number;
  onProgress?: (done: number, total: number) => void;
}

/** Day by day, so that the stations of a day share its satellite states. */
function dayTasks(simulation: Simulation, orbits: OrbitFiles): DayTask[] {
  const { start, end } = simulation.span;
  const days = simulation.sessions(DAY_S);
  // Interpolation at the ends needs the neighbouring days.
  const sp3Days = [{ start: start - DAY_S, end: start }, ...days, { start: end, end: end + DAY_S }];
  return [
    ...days.flatMap((day) =>
      simulation.stations.map(({ id }): DayTask => ({ kind: 'observations', stationId: id, day })),
    ),
    ...(orbits === 'sp3' ? [] : days.map((day): DayTask => ({ kind: 'navigation', day }))),
    ...(orbits === 'navigation' ? [] : sp3Days.map((day): DayTask => ({ kind: 'sp3', day }))),
  ];
}

function checkRinex2(simulation: Simulation): void {
  const { scenario, stations } = simulation;
  const refuse = (what: string): never => {
    throw new InputError('not-in-rinex-2', `RINEX 2 output ${what}; use RINEX 3`);
  };
  if (scenario.systems.some((system) => system !== 'G' && system !== 'R'))
    refuse('is for GPS and GLONASS alone');
  for (const { id } of stations) {
    const bands = scenario.systems.flatMap((system) =>
      simulation.signals(id, system).map((signal) => system + signal[0]),
    );
    if (new Set(bands).size < bands.length) refuse(`holds one signal a band, and ${id} has more`);
  }
}

/** Files of another run would be processed with ours, and a real stations.csv would be lost. */
async function createEmptyFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  if ((await readdir(folder)).some((name) => !name.startsWith('.'))) {
    const reason = 'the folder is not empty; name a new one, or empty it first';
    throw new InputError('folder-not-empty', reason, { file: folder });
  }
}

async function runTasks(
  simulation: Simulation,
  format: FileFormat,
  tasks: DayTask[],
  { threads = 1, onProgress }: OutputOptions,
): Promise<string[]> {
  const threadCount = Math.max(1, Math.min(threads, Math.floor(tasks.length / TASKS_PER_THREAD)));
  const pool =
    threadCount === 1
      ? undefined
      : new Piscina<DayTask, string[]>({
          filename: new URL('./simulation.worker.js', import.meta.url).href,
          workerData: { scenario: simulation.scenario, format },
          minThreads: threadCount,
          maxThreads: threadCount,
        });
  const files: string[] = [];
  const queue = tasks.values();
  let done = 0;
  const drain = async (): Promise<void> => {
    for (const task of queue) {
      files.push(...(await (pool ? pool.run(task) : saveDay(simulation, format, task))));
      onProgress?.(++done, tasks.length);
    }
  };
  try {
    await Promise.all(Array.from({ length: threadCount }, drain));
  } finally {
    await pool?.destroy();
  }
  return files.sort();
}

/**
 * Fills a new or empty folder that `process` can read: observations, orbits, antennas.atx and stations.csv, with
 * truth.csv and scenario.json beside them. `files` names the observation and orbit files.
 */
export async function writeSimulation(
  description: ScenarioInput,
  folder: string,
  options: OutputOptions = {},
): Promise<{ simulation: Simulation; files: string[] }> {
  const { rinexVersion = '3.04', hourly = false, gzip = false } = options;
  const { orbits = 'navigation', sessionS = DAY_S } = options;
  const simulation = new Simulation(description);
  if (rinexVersion === '2.11') checkRinex2(simulation);
  const descriptions = {
    'stations.csv': writeStationTable(simulation.stations),
    'antennas.atx': writeAntex(simulation.calibrations, [SIMULATED_NOTICE]),
    'truth.csv': truthTable(simulation, sessionS),
    'scenario.json': `${JSON.stringify(simulation.scenario, undefined, 2)}\n`,
  };
  const format = { folder, rinexVersion, hourly, gzip };
  try {
    await createEmptyFolder(folder);
    for (const [name, content] of Object.entries(descriptions)) {
      await writeFile(join(folder, name), content);
    }
    const files = await runTasks(simulation, format, dayTasks(simulation, orbits), options);
    return { simulation, files };
  } catch (error) {
    throw fileSystemError(error, folder, 'written', 'folder');
  }
}
