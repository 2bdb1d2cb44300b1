import { workerData } from 'piscina';
import { type Scenario, Simulation } from '@groundshift/simulation';
import { type DayTask, type FileFormat, saveDay } from './data-files';

const { scenario, format } = workerData as { scenario: Scenario; format: FileFormat };
const simulation = new Simulation(scenario);

export default function run(task: DayTask): Promise<string[]> {
  return saveDay(simulation, format, task);
}
