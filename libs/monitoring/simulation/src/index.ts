export { cutSpan } from './cut-span';
export {
  changeScenario,
  nanshaScenario,
  ringScenario,
  type ScenarioChanges,
  stationOf,
} from './scenario/presets';
export {
  parseScenario,
  type Scenario,
  type ScenarioInput,
  type StationInput,
} from './scenario/scenario';
export { Simulation } from './simulation';
