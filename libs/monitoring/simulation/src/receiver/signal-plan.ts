import {
  isFirstBand,
  type SignalCode,
  type SolvedSystem,
  frequencyHz,
} from '@groundshift/observations';
import type { Scenario, StationScenario } from '../scenario/scenario';
import type { Satellite } from '../sky/constellations';

const DEFAULT_SIGNALS: Record<SolvedSystem, SignalCode[]> = {
  G: ['1C', '2W'],
  R: ['1C', '2C'],
  E: ['1C', '5Q'],
  C: ['2I', '6I'],
  J: ['1C', '2L'],
};

const L1_HZ = 1_575_420_000;
const FIRST_BEIDOU_3_SATELLITE = 'C19';

export interface Signal {
  code: SignalCode;
  frequencyHz: number;
  firstBand: boolean;
}

/** What a station's receiver tracks of a system, sorted by code. */
export function trackedSignals(
  system: SolvedSystem,
  station: StationScenario,
  scenario: Scenario,
  frequencyNumber = 0,
): Signal[] {
  const dual =
    station.dualFrequency ?? (station.role === 'reference' || scenario.dualFrequencyMonitors);
  const codes = station.signals?.[system] ?? scenario.signals[system] ?? DEFAULT_SIGNALS[system];
  return [...new Set(codes)]
    .sort()
    .map((code) => ({
      code,
      frequencyHz: frequencyHz(system, code, frequencyNumber) ?? NaN,
      firstBand: isFirstBand(system, code),
    }))
    .filter(({ firstBand }) => dual || firstBand);
}

/** Of BeiDou, only the third generation's moving satellites send more than B1I, B2I and B3I. */
export function transmits({ id, system, geostationary }: Satellite, { code }: Signal): boolean {
  if (system !== 'C' || code[0] === '2' || code[0] === '6') return true;
  return code === '7I'
    ? id < FIRST_BEIDOU_3_SATELLITE
    : id >= FIRST_BEIDOU_3_SATELLITE && !geostationary;
}

/** BeiDou's clocks refer to B3I, and the others' to the ionosphere-free combination. */
export function groupDelayS(satellite: Satellite, signal: Signal): number {
  if (satellite.system === 'C') return signal.firstBand ? satellite.groupDelayS : 0;
  return satellite.groupDelayS * (L1_HZ / signal.frequencyHz) ** 2;
}
