import { InputError } from '@groundshift/diagnostics';
import type { ScenarioInput, StationInput } from './scenario';

/** Any of a scenario's settings, and changes to its stations by id. */
export type ScenarioChanges = Partial<Omit<ScenarioInput, 'stations'>> & {
  stations?: Record<string, Partial<StationInput>>;
};

/**
 * The layout of Kuang et al. (2016), rebuilt from its baseline lengths and Table 1. The heights are
 * ours. GD05, the master of the paper's first scheme, comes first.
 */
const NANSHA: StationInput[] = [
  { id: 'GD05', role: 'reference', offsetM: [9700, 0, 3] },
  { id: 'GD08', role: 'reference', offsetM: [0, 0, 0] },
  { id: 'GD03', role: 'reference', offsetM: [4053.6, 1711.2, 5] },
  { id: 'GD10', role: 'reference', offsetM: [3557.2, -2865, 1] },
  { id: 'GD01', role: 'monitor', offsetM: [6723.1, 3627.6, 4] },
  { id: 'GD07', role: 'monitor', offsetM: [2141.7, 380.4, 2] },
];

const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));
/** Monitors stay within this share of the references' radius: inside even a triangle. */
const MONITOR_RADIUS_SHARE = 0.48;

export interface Layout {
  references: number;
  monitors: number;
  /** Of the references' ring. Default: 6000. */
  radiusM?: number;
  /** Monitors climb from the references' height to this far above it. Default: 0. */
  reliefM?: number;
}

/** As in a station table, the case of an id does not matter. */
export function stationOf<Entry extends { id: string }>(
  { stations }: { stations: Entry[] },
  id: string,
): Entry {
  const station = stations.find((entry) => entry.id.toUpperCase() === id.toUpperCase());
  if (station) return station;
  const ids = stations.map((entry) => entry.id).join(', ');
  throw new InputError(
    'bad-scenario',
    `the scenario has no station ${id}; its stations are ${ids}`,
  );
}

export function changeScenario(
  base: ScenarioInput,
  { stations = {}, ...settings }: ScenarioChanges,
): ScenarioInput {
  const changed = { ...base, ...settings, stations: base.stations.map((one) => ({ ...one })) };
  for (const [id, changes] of Object.entries(stations)) {
    Object.assign(stationOf(changed, id), changes);
  }
  return changed;
}

/** Four references and two monitors at 22.7° N, from day 091 of 2013. */
export function nanshaScenario(changes: ScenarioChanges = {}): ScenarioInput {
  return changeScenario({ stations: NANSHA }, changes);
}

/** References R001, R002… on a ring, and monitors M001, M002… spread evenly inside it. */
export function ringScenario(layout: Layout, changes: ScenarioChanges = {}): ScenarioInput {
  const { references, monitors, radiusM = 6000, reliefM = 0 } = layout;
  const numbered = (letter: string, index: number): string =>
    letter + String(index + 1).padStart(3, '0');
  const ring = Array.from({ length: references }, (_, index): StationInput => {
    const bearingRad = (2 * Math.PI * index) / references;
    return {
      id: numbered('R', index),
      role: 'reference',
      offsetM: [radiusM * Math.sin(bearingRad), radiusM * Math.cos(bearingRad), 0],
    };
  });
  const inside = Array.from({ length: monitors }, (_, index): StationInput => {
    const distanceM = MONITOR_RADIUS_SHARE * radiusM * Math.sqrt((index + 0.5) / monitors);
    const bearingRad = (index + 1) * GOLDEN_ANGLE_RAD;
    const heightM = (reliefM * (index + 1)) / monitors;
    return {
      id: numbered('M', index),
      role: 'monitor',
      offsetM: [distanceM * Math.sin(bearingRad), distanceM * Math.cos(bearingRad), heightM],
    };
  });
  return changeScenario({ stations: [...ring, ...inside] }, changes);
}
