import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { Warning } from '@groundshift/diagnostics';
import { DAY_S, formatGpsDate, type GpsTime, spanAround } from '@groundshift/geodesy';
import { type Commit, type Job, TaskHandler } from '@groundshift/jobs';
import { Consequences } from '@groundshift/operations';
import { ThreadPool } from '@groundshift/runtime';
import {
  ALL_TIME,
  type CoordinateEstimate,
  type NetworkModel,
  type NetworkStation,
  Priority,
  referencesOf,
  solverSettingsOf,
  StationLoader,
  Store,
} from '@groundshift/store';
import { CoordinateSearch } from './coordinate-search';
import type * as referenceWorker from './reference-residual.worker';

function estimated({ name }: NetworkStation, estimate: CoordinateEstimate): Warning {
  const xyz = estimate.position.map((metres) => metres.toFixed(4)).join(', ');
  const day = formatGpsDate(estimate.day);
  return {
    code: 'reference-estimated',
    message: `Reference ${name} has no coordinates in the table. It is held at ${xyz} (${estimate.status}), estimated from ${day}.`,
    station: name,
  };
}

/** Estimates the references that the table leaves blank, and stores the result with the station. */
@Injectable()
export class CoordinatesHandler extends TaskHandler<'coordinates'> {
  readonly kind = 'coordinates';

  constructor(
    private readonly store: Store,
    private readonly loader: StationLoader,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'coordinates'>): Promise<void> {
    const { network } = job;
    const search = new CoordinateSearch(referencesOf(network));
    const withOrbits = new Set(await this.store.orbits.days(network.id));
    for (let after = ALL_TIME.start; search.undecided.length > 0;) {
      const ids = search.undecided.map(({ id }) => id);
      const days = await this.store.blocks.sessionsOf(ids, DAY_S, { ...ALL_TIME, start: after });
      const day = days.find((candidate) => withOrbits.has(candidate));
      if (day === undefined) break;
      await this.tryDay(network, day, search);
      after = day + DAY_S;
    }
    await job.commit((commit) => saveEstimates(commit, search));
  }

  private async tryDay(
    network: NetworkModel,
    day: GpsTime,
    search: CoordinateSearch,
  ): Promise<void> {
    const span = spanAround(day, DAY_S);
    const stations = referencesOf(network);
    const loaded = await Promise.all(stations.map((one) => this.loader.load(network, one, span)));
    const estimation = await this.threads
      .of<typeof referenceWorker>('reference-residual')
      .run('estimateCoordinates', {
        span,
        references: loaded.map(({ packed }, at) => ({
          ...packed,
          marker: search.markerOf(stations[at]),
        })),
        orbits: (await this.store.orbits.inSpan(network.id, span)).encoded,
        settings: solverSettingsOf(network),
      });
    search.offer(
      day,
      estimation,
      new Map(stations.map(({ id }, at) => [id, loaded[at].observedS])),
    );
  }
}

async function saveEstimates(commit: Commit, search: CoordinateSearch): Promise<void> {
  const { repositories, network, terms } = commit;
  const outcomes = referencesOf(network)
    .filter(({ position }) => !position)
    .map((station) => ({ station, stationId: station.id, estimate: search.estimateOf(station) }));
  const notes = outcomes.flatMap(({ station, estimate }) =>
    estimate ? estimated(station, estimate) : [],
  );
  await repositories.warnings.replace(network.id, [
    { scope: 'coordinates', warnings: [...notes, ...search.warnings] },
  ]);
  await repositories.networks.saveEstimates(
    network.id,
    outcomes.map(({ stationId, estimate }) => ({ stationId, estimate })),
  );
  const moved = outcomes.some(
    ({ station, estimate }) => !isDeepStrictEqual(station.estimate?.position, estimate?.position),
  );
  if (!moved) return;
  const owed = new Consequences(repositories, network, terms);
  await owed.ofSessions(await owed.sessionsIn(ALL_TIME), Priority.backlog);
}
