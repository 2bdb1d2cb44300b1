import { availableParallelism } from 'node:os';
import { HOUR_S } from '@groundshift/geodesy';
import { ExitStatus } from '../exit-status';
import { Progress } from '../processing/progress';
import { type ScenarioFlags, scenarioFromFlags } from './scenario-flags';
import { type OrbitFiles, writeSimulation } from './write-simulation';

export interface SimulateOptions extends ScenarioFlags {
  out: string;
  rinex: '2' | '3';
  orbits: OrbitFiles;
  hourly?: boolean;
  gzip?: boolean;
  /** Such as `4h`. */
  session: string;
  threads?: number;
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export async function simulate(options: SimulateOptions): Promise<void> {
  const { out, orbits, hourly, gzip, threads = availableParallelism() } = options;
  const scenario = scenarioFromFlags(options);
  const progress = new Progress();
  const { simulation, files } = await writeSimulation(scenario, out, {
    rinexVersion: options.rinex === '2' ? '2.11' : '3.04',
    sessionS: parseInt(options.session, 10) * HOUR_S,
    orbits,
    hourly,
    gzip,
    threads,
    onProgress: (done, total) => progress.show('Simulating', done, total),
  }).finally(() => progress.clear());
  for (const { message } of simulation.warnings) console.error(`warning: ${message}`);
  if (simulation.warnings.length > 0) process.exitCode = ExitStatus.incomplete;
  const { stations, days, start } = scenario;
  console.log(
    `Simulated ${counted(stations.length, 'station')} for ${counted(days, 'day')} from ${start}.\n` +
      `${out} holds ${counted(files.length, 'data file')}, stations.csv, antennas.atx, truth.csv and scenario.json.`,
  );
}
