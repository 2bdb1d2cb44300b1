import { readFile } from 'node:fs/promises';
import { InputError } from '@groundshift/diagnostics';
import {
  nanshaScenario,
  parseScenario,
  ringScenario,
  type Scenario,
  stationOf,
} from '@groundshift/simulation';
import { decodeText } from '@groundshift/tables';

interface StationFlag {
  station: string;
  values: number[];
}

/** The flags of `simulate` that say what is simulated. */
export interface ScenarioFlags {
  scenario?: string;
  references?: number;
  monitors?: number;
  radius?: number;
  relief?: number;
  dualFrequencyMonitors?: boolean;
  start?: string;
  days?: number;
  interval?: number;
  systems?: string[];
  ionosphere?: string;
  ionosphereScale?: number;
  seed?: number;
  step?: StationFlag[];
  velocity?: StationFlag[];
  outage?: StationFlag[];
  tableError?: StationFlag[];
  blank?: string[];
}

async function readJson(file: string): Promise<unknown> {
  try {
    return JSON.parse(decodeText(await readFile(file)).text);
  } catch (error) {
    const fault = error instanceof SyntaxError ? 'is not JSON' : 'cannot be read';
    const reason = `the scenario ${fault} (${(error as Error).message})`;
    throw new InputError('bad-scenario', reason, { file });
  }
}

async function baseScenario(flags: ScenarioFlags): Promise<Scenario> {
  const { scenario: file, references, monitors, radius, relief } = flags;
  if (file !== undefined) return parseScenario(await readJson(file), file);
  if ((references ?? monitors ?? radius ?? relief) === undefined) {
    return parseScenario(nanshaScenario());
  }
  const counts = { references: references ?? 4, monitors: monitors ?? 4 };
  return parseScenario(ringScenario({ ...counts, radiusM: radius, reliefM: relief }));
}

function addEvents(scenario: Scenario, flags: ScenarioFlags): void {
  const { step = [], velocity = [], outage = [], tableError = [], blank = [] } = flags;
  const lastThree = (values: number[]): [number, number, number] => {
    const [east, north, up] = values.slice(-3);
    return [east, north, up];
  };
  for (const { station, values } of step) {
    stationOf(scenario, station).steps.push({ day: values[0], enuMm: lastThree(values) });
  }
  for (const { station, values } of velocity) {
    stationOf(scenario, station).velocityMmPerYear = lastThree(values);
  }
  for (const { station, values } of tableError) {
    stationOf(scenario, station).tableErrorMm = lastThree(values);
  }
  for (const { station, values } of outage) {
    const [day, hours] = values;
    scenario.outages.push({ station: stationOf(scenario, station).id, day, hours });
  }
  for (const station of blank) stationOf(scenario, station).blankInTable = true;
}

/** The scenario file or preset, with the flags laid over it. */
export async function scenarioFromFlags(flags: ScenarioFlags): Promise<Scenario> {
  const base = await baseScenario(flags);
  addEvents(base, flags);
  return parseScenario({
    ...base,
    seed: flags.seed ?? base.seed,
    start: flags.start ?? base.start,
    days: flags.days ?? base.days,
    intervalS: flags.interval ?? base.intervalS,
    systems: flags.systems ?? base.systems,
    dualFrequencyMonitors: flags.dualFrequencyMonitors ?? base.dualFrequencyMonitors,
    ionosphere: {
      level: flags.ionosphere ?? base.ionosphere.level,
      scale: flags.ionosphereScale ?? base.ionosphere.scale,
    },
  });
}
