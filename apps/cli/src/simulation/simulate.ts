import { availableParallelism } from 'node:os';
import { counted } from '@groundshift/diagnostics';
import { HOUR_S } from '@groundshift/geodesy';
import { hoursOf, type SessionLength } from '@groundshift/solutions';
import { reportWarnings } from '../exit-status';
import { Progress } from '../progress';
import { type ScenarioFlags, scenarioFromFlags } from './scenario-flags';
import { type OrbitFiles, writeSimulation } from './write-simulation';

export interface SimulateOptions extends ScenarioFlags {
  out: string;
  rinex: '2' | '3';
  orbits: OrbitFiles;
  hourly?: boolean;
  gzip?: boolean;
  session: SessionLength;
  threads?: number;
}

/** Resolves to the exit status. */
export async function simulate(options: SimulateOptions): Promise<number> {
  const { out, orbits, hourly, gzip, threads = availableParallelism() } = options;
  const scenario = scenarioFromFlags(options);
  const progress = new Progress();
  const { simulation, files } = await writeSimulation(scenario, out, {
    rinexVersion: options.rinex === '2' ? '2.11' : '3.04',
    sessionS: hoursOf(options.session) * HOUR_S,
    orbits,
    hourly,
    gzip,
    threads,
    onProgress: (done, total) => progress.show('Simulating', done, total),
  }).finally(() => progress.clear());
  const status = reportWarnings(simulation.warnings);
  const { stations, days, start } = scenario;
  console.log(
    `Simulated ${counted(stations.length, 'station')} for ${counted(days, 'day')} from ${start}.\n` +
      `${out} holds ${counted(files.length, 'data file')}, stations.csv, antennas.atx, truth.csv and scenario.json.`,
  );
  return status;
}
