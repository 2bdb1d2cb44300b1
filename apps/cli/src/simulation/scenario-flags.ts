import { InputError } from '@groundshift/diagnostics';
import {
  nanshaScenario,
  parseScenario,
  ringScenario,
  type Scenario,
  stationOf,
} from '@groundshift/simulation';
import { decodeText } from '@groundshift/tables';
import { readWholeFile } from '../files/named-path';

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

function readJson(file: string): unknown {
  const { text } = decodeText(readWholeFile('scenario', file));
  try {
    return JSON.parse(text);
  } catch (error) {
    const reason = `the scenario is not JSON (${(error as Error).message})`;
    throw new InputError('bad-scenario', reason, { file });
  }
}

function baseScenario(flags: ScenarioFlags): Scenario {
  const { scenario: file, references, monitors, radius, relief } = flags;
  if (file !== undefined) return parseScenario(readJson(file), file);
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
export function scenarioFromFlags(flags: ScenarioFlags): Scenario {
  const base = baseScenario(flags);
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
