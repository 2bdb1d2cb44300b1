import { Injectable } from '@nestjs/common';
import { sum } from 'd3-array';
import { fromUtc, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { type Commit, type Job, TaskHandler } from '@groundshift/jobs';
import type { StoredRequest } from '@groundshift/mixed-mode';
import {
  SessionSolver,
  solutionNews,
  type SolvedTarget,
  type Target,
} from '@groundshift/operations';
import { ThreadPool } from '@groundshift/runtime';
import type { StationResult } from '@groundshift/solutions';
import {
  type LoadedStation,
  monitorSeriesOf,
  type NamedSeries,
  type NetworkModel,
  Priority,
  type SessionResult,
  solutionScope,
  StationLoader,
  Store,
  type StoredProduct,
  task,
  type Task,
} from '@groundshift/store';
import { recordDataLatency, recordSolution } from '@groundshift/telemetry';
import { withTableCheck } from './table-check';
import type * as roverWorker from './rover-correction.worker';

type Outcome = SessionResult &
  Pick<StationResult, 'warnings'> &
  Pick<LoadedStation, 'antennaWarnings'>;

/** Dozens of days at 30 s go to a thread together, but days at 1 Hz one by one. */
const MOST_LOADED_BYTES = 8 * 2 ** 20;

function bytesOf({ stations }: Target): number {
  return sum(stations, ({ packed }) => sum(packed.blocks, (block) => block.length));
}

function outcomeOf(network: NetworkModel, solved: SolvedTarget): Outcome {
  const { series, stations, surroundings } = solved;
  const result = withTableCheck(network, series, solved.result);
  const [first] = stations;
  return {
    ...result,
    seriesId: series.seriesId,
    stations: stations.map(({ provenance }) => provenance),
    surroundings: surroundings?.productIds,
    isPair: series.second !== undefined,
    warnings: [...(series.second ? [] : first.warnings), ...result.warnings],
    antennaWarnings: first.antennaWarnings,
  };
}

/** Solves monitors and pairs against their session's residual product. */
@Injectable()
export class SolutionHandler extends TaskHandler<'solution'> {
  readonly kind = 'solution';

  constructor(
    private readonly store: Store,
    private readonly loader: StationLoader,
    private readonly threads: ThreadPool,
  ) {
    super();
  }

  async handle(job: Job<'solution'>): Promise<void> {
    const session = spanAround(job.start, job.network.sessionS);
    const product = await this.store.products.current(job.network.id, session);
    const bytes = product && (await this.store.products.bytes(product.id));
    // Whatever makes the session's next product owes these solutions again.
    if (!bytes) return;
    const worker = this.threads.of<typeof roverWorker>('rover-correction');
    const context = {
      repositories: this.store,
      loader: this.loader,
      run: (request: StoredRequest) => worker.run('solveStored', request),
    };
    const solver = new SessionSolver(context, job.network, session, { id: product.id, bytes });
    const solved: SolvedTarget[] = [];
    for await (const targets of loadTargets(job, solver)) {
      solved.push(...(await solver.solve(targets)).map(withoutBlocks));
    }
    await job.commit(async (commit) => {
      const outcomes = new Map(
        solved.map((one) => [one.series.seriesId, outcomeOf(job.network, one)]),
      );
      await saveOutcomes(commit, session, product, outcomes);
      // A change around the session owes only the solutions that are stored, so one in work looks for itself.
      for (const one of solved) {
        if (!(await solver.isOutdated(commit.repositories, one))) continue;
        const again = task('solution', { seriesId: one.series.seriesId, start: session.start });
        await commit.repositories.tasks.owe(job.network.id, [again], commit.terms);
      }
    });
  }
}

/** In portions of bounded size, leaving out those without data. */
async function* loadTargets(
  { network, tasks }: Job<'solution'>,
  solver: SessionSolver,
): AsyncGenerator<Target[]> {
  let portion: Target[] = [];
  for (const series of solvableSeries(network, tasks)) {
    const target = await solver.load(series);
    if (target) portion.push(target);
    if (sum(portion, bytesOf) < MOST_LOADED_BYTES) continue;
    yield portion;
    portion = [];
  }
  if (portion.length > 0) yield portion;
}

/** The observations are not needed once they are solved, and a job may solve many portions. */
function withoutBlocks(solved: SolvedTarget): SolvedTarget {
  const stations = solved.stations.map((one) => ({
    ...one,
    packed: { ...one.packed, blocks: [] },
  }));
  return { ...solved, stations };
}

/** A station may have been deleted, or made a reference, since its task was owed. */
function solvableSeries(network: NetworkModel, tasks: Task<'solution'>[]): NamedSeries[] {
  const wanted = new Set(tasks.map(({ payload }) => payload.seriesId));
  return monitorSeriesOf(network).filter(({ seriesId }) => wanted.has(seriesId));
}

async function saveOutcomes(
  { repositories, network, tasks, terms }: Commit<'solution'>,
  session: TimeSpan,
  product: StoredProduct,
  outcomes: Map<number, Outcome>,
): Promise<void> {
  const results = solvableSeries(network, tasks).map(
    ({ seriesId }): Outcome =>
      outcomes.get(seriesId) ?? {
        seriesId,
        solutions: [],
        stations: [],
        warnings: [],
        antennaWarnings: [],
      },
  );
  const changed = await repositories.solutions.save(session, product, results);
  await repositories.events.add(network.id, solutionNews(network, session.start, results, changed));
  const { start } = session;
  await repositories.warnings.replace(
    network.id,
    results.flatMap(({ seriesId, warnings, antennaWarnings }) => [
      { scope: solutionScope(seriesId, start), seriesId, start, warnings },
      ...antennaWarnings,
    ]),
  );
  const statistics = changed.map((seriesId) => task('series', { seriesId }));
  await repositories.tasks.owe(network.id, statistics, terms);
  for (const { solutions } of results) {
    for (const { mode, status } of solutions) recordSolution(mode, status);
    if (terms.priority === Priority.fresh && solutions.length > 0) {
      recordDataLatency(Math.max(0, fromUtc(new Date()) - session.end));
    }
  }
}
