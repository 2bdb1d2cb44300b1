export { cutSpan } from './cut-span';
export {
  changeScenario,
  nanshaScenario,
  ringScenario,
  type ScenarioChanges,
  stationOf,
} from './scenario/presets';
export {
  IONOSPHERE_LEVELS,
  parseScenario,
  type Scenario,
  type ScenarioInput,
  type StationInput,
} from './scenario/scenario';
export { Simulation, type TrueAmbiguity } from './simulation';
