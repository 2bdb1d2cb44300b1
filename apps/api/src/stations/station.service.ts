import { Injectable } from '@nestjs/common';
import type { ChangeStation, StationView, StoredTable } from '@groundshift/contracts';
import type { Warning } from '@groundshift/diagnostics';
import { type Ecef, formatGpsTime, RADIANS_PER_DEGREE, toGeodetic } from '@groundshift/geodesy';
import { Operations, warningView } from '@groundshift/operations';
import type { AntennaEntry } from '@groundshift/stations';
import {
  detailsOf,
  findStation,
  ownDetailsOf,
  markerOf,
  type NetworkModel,
  type NetworkStation,
  Store,
} from '@groundshift/store';
import { requireStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { solutionView } from '../series/solution-view';
import { stationStates } from './station-states';
import { changedStation, readTableBody } from './table-body';

type Coordinates = Pick<StationView, 'x' | 'y' | 'z' | 'latitude' | 'longitude' | 'height'>;

function coordinatesOf(position: Ecef | undefined): Coordinates {
  if (!position)
    return { x: null, y: null, z: null, latitude: null, longitude: null, height: null };
  const [x, y, z] = position;
  const { latitudeRad, longitudeRad, heightM } = toGeodetic(position);
  const [latitude, longitude] = [latitudeRad, longitudeRad].map(
    (angle) => angle / RADIANS_PER_DEGREE,
  );
  return { x, y, z, latitude, longitude, height: heightM };
}

function antennaView(entry: AntennaEntry): StationView['antenna_history'][number] {
  return {
    valid_from: entry.validFrom === undefined ? null : formatGpsTime(entry.validFrom),
    antenna: entry.antenna ?? null,
    antenna_serial: entry.antennaSerial ?? null,
    antenna_height: entry.antennaHeightM ?? null,
  };
}

function removalWarning({ name }: NetworkStation): Warning {
  const message = `${name} is not in the new table, so its solutions were deleted. Its files stay.`;
  return { code: 'station-removed', message, station: name };
}

@Injectable()
export class StationService {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  /** All of them in the table's order, or one. */
  async list(network: NetworkModel, only?: NetworkStation): Promise<StationView[]> {
    const [site, allSeries, states] = await Promise.all([
      this.store.sites.of(network.id),
      this.store.series.ofNetwork(network.id),
      stationStates(this.store, network, only && [only]),
    ]);
    return states.map(({ station, latest: solution, ...state }) => {
      const { origin, interpolation } = allSeries.get(station.seriesId) ?? {};
      const position = markerOf(station) ?? origin?.position;
      return {
        id: station.name,
        role: station.role,
        ...detailsOf(site, station.name),
        has_own_axis: ownDetailsOf(site, station.name).axis !== null,
        ...coordinatesOf(position),
        position_source: position ? (station.position ? 'table' : 'estimated') : null,
        antenna_history: station.antennaHistory.map(antennaView),
        weights: interpolation?.weights ?? null,
        alpha_squares: interpolation?.alphaSquares ?? null,
        noise_factor: interpolation?.noiseFactor ?? null,
        inside: interpolation?.inside ?? null,
        latest: solution ? solutionView(station.name, solution) : null,
        ...state,
      };
    });
  }

  async read(network: NetworkModel, station: NetworkStation): Promise<StationView> {
    return (await this.list(network, station))[0];
  }

  async replace(before: NetworkModel, body: Buffer): Promise<StoredTable> {
    const { stations, warnings } = readTableBody(body);
    const after = await this.operations.stations.put(before.id, stations);
    const removed = before.stations.filter(({ name }) => !findStation(after, name));
    return {
      ...wholeList(await this.list(after)),
      warnings: [...warnings, ...removed.map(removalWarning)].map(warningView),
    };
  }

  async change(network: NetworkModel, name: string, request: ChangeStation): Promise<StationView> {
    const { description, group, axis, ...changes } = request;
    const after = await this.operations.stations.put(network.id, (present) =>
      present.map((station) => (station.id === name ? changedStation(station, changes) : station)),
    );
    if ([description, group, axis].some((value) => value !== undefined))
      await this.operations.sites.describeStations(
        network.id,
        new Map([[name, { description, group, axis }]]),
      );
    return this.read(after, requireStation(after, name));
  }

  async delete(network: NetworkModel, name: string): Promise<void> {
    await this.operations.stations.put(network.id, (present) =>
      present.filter(({ id }) => id !== name),
    );
  }
}
