import { Injectable } from '@nestjs/common';
import { sum } from 'd3-array';
import pLimit from 'p-limit';
import type { Warning } from '@groundshift/diagnostics';
import { spanAround, type TimeSpan } from '@groundshift/geodesy';
import { type Commit, type Job, TaskHandler } from '@groundshift/jobs';
import { referenceWindow } from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { Consequences, solutionNews } from '@groundshift/operations';
import { SOFTWARE_VERSION, ThreadPool } from '@groundshift/runtime';
import { movableBuffers } from '@groundshift/stations';
import {
  type LoadedStation,
  markerOf,
  monitorSeriesOf,
  namedSeriesOf,
  type NetworkModel,
  type ProductProvenance,
  referencesOf,
  sessionScope,
  solutionScope,
  solverSettingsOf,
  StationLoader,
  Store,
  task,
} from '@groundshift/store';
import { recordSolution } from '@groundshift/telemetry';
import { outcomeOf } from './session-outcome';
import type * as referenceWorker from './reference-residual.worker';

interface SolvedSession extends referenceWorker.BuiltProduct {
  references: LoadedStation[];
  provenance: ProductProvenance;
}

/** Of all references together. Three of them at 1 Hz for a day take some hundred megabytes to solve. */
const LARGE_SESSION_EPOCHS = 200_000;

function withoutCoordinates(station: string): Warning {
  return {
    code: 'reference-no-coordinates',
    message:
      `Reference ${station} is not used: the station table gives no coordinates, and none could be ` +
      'estimated. Give them, or supply dual-frequency data that overlaps that of another reference.',
    station,
    leftOut: true,
  };
}

/** Builds a session's residual product, and owes the monitors' solutions when it has changed. */
@Injectable()
export class SessionHandler extends TaskHandler<'session'> {
  readonly kind = 'session';
  private readonly oneLargeAtATime = pLimit(1);

  constructor(
    private readonly store: Store,
    private readonly loader: StationLoader,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'session'>): Promise<void> {
    const { network } = job;
    const session = spanAround(job.start, network.sessionS);
    const present = await this.store.blocks.stationsIn(network.id, session);
    if (present.length === 0) return job.commit((commit) => withdrawSession(commit, session));
    const references = new Set(referencesOf(network).map(({ id }) => id));
    const grids = present.flatMap(({ stationId, grid }) =>
      grid && !references.has(stationId) ? [[JSON.stringify(grid), grid] as const] : [],
    );
    const solve = (): Promise<SolvedSession> =>
      this.solve(network, session, [...new Map(grids).values()]);
    const epochs = sum(present, ({ stationId, grid }) =>
      grid && references.has(stationId) ? network.sessionS / grid.intervalS : 0,
    );
    const solved = await (epochs >= LARGE_SESSION_EPOCHS ? this.oneLargeAtATime(solve) : solve());
    const withData = new Set(present.map(({ stationId }) => stationId));
    await job.commit((commit) => saveSession(commit, session, solved, withData));
  }

  private async solve(
    network: NetworkModel,
    session: TimeSpan,
    monitorGrids: SamplingGrid[],
  ): Promise<SolvedSession> {
    const window = referenceWindow(session);
    const settings = solverSettingsOf(network);
    const orbits = await this.store.orbits.inSpan(network.id, window);
    const references = await Promise.all(
      referencesOf(network).map((station) => this.loader.load(network, station, window)),
    );
    const packed = references.map((reference) => reference.packed);
    const built = await this.threads.of<typeof referenceWorker>('reference-residual').run(
      'buildProduct',
      {
        span: session,
        references: packed,
        orbits: orbits.encoded,
        settings,
        monitorGrids,
      },
      movableBuffers(packed),
    );
    const provenance = {
      softwareVersion: SOFTWARE_VERSION,
      settings,
      references: references.map((reference) => reference.provenance),
      frame: network.frame,
      orbitFileIds: orbits.fileIds,
      monitorGrids,
    };
    return { ...built, references, provenance };
  }
}

async function saveSession(
  { repositories, network, tasks: [cause], terms }: Commit,
  session: TimeSpan,
  { bytes, provenance, solutions, warnings, references }: SolvedSession,
  withData: Set<number>,
): Promise<void> {
  const product = await repositories.products.save(network.id, session, { bytes, provenance });
  const results = referencesOf(network).map(({ id, name, seriesId }) => {
    const solution = withData.has(id) ? solutions[name] : undefined;
    if (solution) recordSolution(solution.mode, solution.status);
    return { seriesId, solutions: solution ? [solution] : [], stations: [] };
  });
  const changed = await repositories.solutions.save(session, product, results);
  await repositories.events.add(network.id, solutionNews(network, session.start, results, changed));
  await repositories.sessionOutcomes.save(network.id, session.start, outcomeOf(network, warnings));
  const unplaced = referencesOf(network).filter((one) => !markerOf(one) && withData.has(one.id));
  await repositories.warnings.replace(network.id, [
    {
      scope: sessionScope(session.start),
      start: session.start,
      warnings: [
        ...unplaced.map(({ name }) => withoutCoordinates(name)),
        ...references.flatMap((reference) => reference.warnings),
        ...warnings,
      ],
    },
    ...results.map(({ seriesId }) => ({
      scope: solutionScope(seriesId, session.start),
      warnings: [],
    })),
    ...references.flatMap((reference) => reference.antennaWarnings),
  ]);
  if (product.changed || cause.runIds.length > 0) {
    const monitors = monitorSeriesOf(network).filter(({ station }) => withData.has(station.id));
    const owed = monitors.map(({ seriesId }) =>
      task('solution', { seriesId, start: session.start }),
    );
    await repositories.tasks.owe(network.id, owed, { ...terms, dueAt: cause.dueAt });
    if (product.changed) await new Consequences(repositories, network, terms).ofProduct(session);
  }
  const statistics = changed.map((seriesId) => task('series', { seriesId }));
  await repositories.tasks.owe(network.id, statistics, terms);
}

/** For a session whose data has all been deleted. */
async function withdrawSession(commit: Commit, session: TimeSpan): Promise<void> {
  const { repositories, network, terms } = commit;
  await repositories.products.supersede(network.id, session);
  await new Consequences(repositories, network, terms).ofProduct(session);
  await repositories.sessionOutcomes.forget(network.id, session.start);
  const series = namedSeriesOf(network);
  const changed = await repositories.solutions.withdraw(session, series);
  const scopes = [
    sessionScope(session.start),
    ...series.map(({ seriesId }) => solutionScope(seriesId, session.start)),
  ];
  await repositories.warnings.replace(
    network.id,
    scopes.map((scope) => ({ scope, warnings: [] })),
  );
  const statistics = changed.map((seriesId) => task('series', { seriesId }));
  await repositories.tasks.owe(network.id, statistics, terms);
}
