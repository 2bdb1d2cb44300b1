import { Injectable } from '@nestjs/common';
import type {
  ChangedStation,
  ChangeStation,
  RetiredStationView,
  StationView,
  StoredTable,
  TableChange,
} from '@groundshift/contracts';
import type { Warning } from '@groundshift/diagnostics';
import { type Ecef, formatGpsTime, RADIANS_PER_DEGREE, toGeodetic } from '@groundshift/geodesy';
import { Operations, type TableOutcome, warningView } from '@groundshift/operations';
import type { AntennaEntry } from '@groundshift/stations';
import {
  detailsOf,
  markerOf,
  type NetworkModel,
  type NetworkStation,
  ownDetailsOf,
  Store,
} from '@groundshift/store';
import { presentOrigin } from '@groundshift/time-series';
import { requireStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { timeOrNull } from '../http/period';
import { solutionView } from '../series/solution-view';
import { stationStates } from './station-states';
import { changedStation, checkedId, readTableBody } from './table-body';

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

function changeView(
  { changes, warnings }: TableOutcome,
  dryRun: boolean,
  ofBody: Warning[] = [],
): TableChange {
  return { dry_run: dryRun, changes, warnings: [...ofBody, ...warnings].map(warningView) };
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
      const { origin, interpolation, zeroTime = null } = allSeries.get(station.seriesId) ?? {};
      const position = markerOf(station) ?? (origin ? presentOrigin(origin) : undefined);
      return {
        id: station.name,
        role: station.role,
        ...detailsOf(site, station.name),
        has_own_axis: ownDetailsOf(site, station.name).axis !== null,
        ...coordinatesOf(position),
        position_source: position ? (station.position ? 'table' : 'estimated') : null,
        antenna_history: station.antennaHistory.map(antennaView),
        former_ids: station.formerNames,
        zero_date: timeOrNull(zeroTime),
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

  async retired({ id }: NetworkModel): Promise<RetiredStationView[]> {
    return (await this.store.tables.retired(id)).map(({ station, retiredAt }) => {
      const [x, y, z] = station.position ?? [];
      const row = { id: station.id, role: station.role, x, y, z };
      const rows = station.antennaHistory.map((entry) => ({ ...row, ...antennaView(entry) }));
      return {
        id: station.id,
        retired_at: retiredAt.toISOString(),
        rows: rows.length > 0 ? rows : [row],
      };
    });
  }

  async replace({ id }: NetworkModel, body: Buffer, dryRun: boolean): Promise<StoredTable> {
    const { stations, warnings } = readTableBody(body);
    const outcome = await this.operations.stations.change(id, stations, { dryRun });
    return {
      ...wholeList(await this.list(outcome.network)),
      ...changeView(outcome, dryRun, warnings),
    };
  }

  async change(
    network: NetworkModel,
    from: string,
    { id, description, group, axis, ...changes }: ChangeStation,
    dryRun: boolean,
  ): Promise<ChangedStation> {
    const to = id === undefined ? from : checkedId(id);
    const outcome = await this.operations.stations.change(
      network.id,
      (present) =>
        present.map((station) => (station.id === to ? changedStation(station, changes) : station)),
      { dryRun, rename: to === from ? undefined : { from, to } },
    );
    if (!dryRun && [description, group, axis].some((value) => value !== undefined))
      await this.operations.sites.describeStations(
        network.id,
        new Map([[to, { description, group, axis }]]),
      );
    return {
      ...(await this.read(outcome.network, requireStation(outcome.network, to))),
      ...changeView(outcome, dryRun),
    };
  }

  async retire(network: NetworkModel, name: string, dryRun: boolean): Promise<TableChange> {
    const outcome = await this.operations.stations.change(
      network.id,
      (present) => present.filter(({ id }) => id !== name),
      { dryRun },
    );
    return changeView(outcome, dryRun);
  }
}
