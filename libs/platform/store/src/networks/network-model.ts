import type { Ecef, Enu, GpsTime } from '@groundshift/geodesy';
import type { SolverSettings } from '@groundshift/solutions';
import { type AntennaEntry, stationKey, type StationRole } from '@groundshift/stations';

/** Coordinates found from the data, for a reference that the table leaves blank. */
export interface CoordinateEstimate {
  position: Ecef;
  sigmaM: Enu;
  status: 'fixed' | 'float';
  /** Whether no reference had coordinates, so that the frame rests on a code position. */
  localFrame: boolean;
  /** The GPS day that it comes from. */
  day: GpsTime;
  /** The last day that had a part in choosing it: later data leaves it alone. Absent until then. */
  heldAfter?: GpsTime;
}

export interface NetworkStation {
  id: number;
  seriesId: number;
  /** Its `id` in the station table. */
  name: string;
  role: StationRole;
  /** As the table gives it. */
  position?: Ecef;
  estimate?: CoordinateEstimate;
  antennaHistory: AntennaEntry[];
  /** The names that it had before, by which its files still find it. */
  formerNames: string[];
}

export interface NetworkPair {
  seriesId: number;
  first: NetworkStation;
  second: NetworkStation;
}

/** A network at one version. It is cached and shared, so it must not be changed. */
export interface NetworkModel {
  id: string;
  tenantId: string;
  name: string;
  version: number;
  /** How often its references have been moved to another frame. */
  frame: number;
  /** Sessions before it have lost their observations to retention, and are never solved again. */
  closedBefore: number | null;
  simulated: boolean;
  sessionS: number;
  settings: SolverSettings;
  /** In the table's order. */
  stations: NetworkStation[];
  pairs: NetworkPair[];
}

export function referencesOf({ stations }: NetworkModel): NetworkStation[] {
  return stations.filter(({ role }) => role === 'reference');
}

export function findStation({ stations }: NetworkModel, name: string): NetworkStation | undefined {
  const key = stationKey(name);
  return stations.find((station) => stationKey(station.name) === key);
}

/** The table's coordinates, or else the estimated ones. */
export function markerOf({ position, estimate }: NetworkStation): Ecef | undefined {
  return position ?? estimate?.position;
}

/** How a pair is written in the `station` column: `GD01>GD07`. */
function pairName({ first, second }: NetworkPair): string {
  return `${first.name}>${second.name}`;
}

/** A station's own series, or with `second` that of the baseline from `station` to it. */
export interface NamedSeries {
  seriesId: number;
  name: string;
  station: NetworkStation;
  second?: NetworkStation;
}

/** The stations in the table's order, and then the pairs. */
export function namedSeriesOf({ stations, pairs }: NetworkModel): NamedSeries[] {
  return [
    ...stations.map((station) => ({ seriesId: station.seriesId, name: station.name, station })),
    ...pairs.map((pair) => {
      const { seriesId, first, second } = pair;
      return { seriesId, name: pairName(pair), station: first, second };
    }),
  ];
}

/** The series that are solved against a residual product: those of monitors and of pairs. */
export function monitorSeriesOf(network: NetworkModel): NamedSeries[] {
  return namedSeriesOf(network).filter(
    ({ station, second }) => second ?? station.role === 'monitor',
  );
}

/** The series that a monitor's data goes into: its own and those of its pairs. */
export function seriesOfMonitor({ stations, pairs }: NetworkModel, stationId: number): number[] {
  return [
    ...stations.filter(({ id }) => id === stationId),
    ...pairs.filter(({ first, second }) => first.id === stationId || second.id === stationId),
  ].map(({ seriesId }) => seriesId);
}

/** The settings with the chosen references spelt as the table spells them. */
export function solverSettingsOf(network: NetworkModel): SolverSettings {
  const { references, ...settings } = network.settings;
  if (!references) return settings;
  const spelt = references.map((name) => findStation(network, name)?.name ?? name);
  return { ...settings, references: spelt };
}
