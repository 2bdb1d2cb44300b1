import { InputError } from '@groundshift/diagnostics';
import { type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import type { Platform } from '@groundshift/jobs';
import type { StoredRequest } from '@groundshift/mixed-mode';
import type { ThreadWorker } from '@groundshift/runtime';
import {
  ALL_TIME,
  monitorSeriesOf,
  type NamedSeries,
  type NetworkModel,
  StationLoader,
  type StoredSeries,
} from '@groundshift/store';
import { averagedRows, type EpochRow, epochRows } from '@groundshift/time-series';
import { liveRows } from '../live/live-rows';
import { requireNetwork } from '../networks/network-access';
import { EPOCHS_HEADER } from './epoch-lines';
import type * as epochsWorker from './epochs.worker';
import { SessionSolver } from './session-solver';

/** So many solutions are read at a time to find the sessions that have coordinates. */
const SOLUTIONS_PER_READ = 300;

async function solveEpochs(
  solver: SessionSolver | undefined,
  named: NamedSeries,
  series: StoredSeries | undefined,
): Promise<epochsWorker.SeriesEpochs | undefined> {
  if (!solver || !series?.origin) return undefined;
  const target = await solver.load(named);
  const epochs = target && (await solver.solve([target], { epochs: true }))[0].result.epochs;
  return epochs && { name: named.name, epochs, origin: series.origin };
}

/** Positions by epoch. They are not stored: a session is solved again from its product when asked. */
export class EpochOperations {
  private readonly loader: StationLoader;
  private readonly worker: ThreadWorker<typeof epochsWorker>;

  constructor(private readonly platform: Platform) {
    this.loader = new StationLoader(platform.store);
    this.worker = platform.threads.of('epochs');
  }

  /** In batches that ascend in time. With `averageS`, the means of the spans that start in the period. */
  rows(
    network: NetworkModel,
    named: NamedSeries,
    period: TimeSpan,
    averageS?: number,
  ): AsyncIterable<EpochRow[]> {
    if (!named.second && named.station.role === 'reference') {
      const reason = `${named.name} is a reference, whose coordinates are held. Only monitors and pairs have positions by epoch.`;
      throw new InputError('no-epochs-for-reference', reason);
    }
    if (averageS === undefined) return this.epochsIn(network, named, period);
    const [start, end] = [period.start, period.end].map(
      (time) => Math.ceil(time / averageS) * averageS,
    );
    return averagedRows(this.epochsIn(network, named, { start, end }), averageS);
  }

  /** `epochs.csv`: by session, and within each by station. Every thread solves one of the next. */
  async *table(networkId: string): AsyncGenerator<string> {
    const { store, configuration } = this.platform;
    const network = await requireNetwork(store, networkId);
    const stored = await store.series.ofNetwork(networkId);
    const monitors = monitorSeriesOf(network);
    const ids = monitors.map(({ station }) => station.id);
    const ahead: Promise<string>[] = [];
    yield EPOCHS_HEADER;
    for (const start of await store.blocks.sessionsOf(ids, network.sessionS, ALL_TIME)) {
      const solver = await this.solverOf(network, start);
      for (const named of monitors) {
        const lines = solveEpochs(solver, named, stored.get(named.seriesId)).then((solved) =>
          solved ? this.worker.run('writeEpochs', solved) : '',
        );
        // A failure is thrown when its turn comes.
        lines.catch(() => undefined);
        ahead.push(lines);
        if (ahead.length > configuration.threads) yield* ahead.splice(0, 1);
      }
    }
    yield* ahead;
  }

  /** The sessions' positions, and after the last of them the live ones, whose session is still open. */
  private async *epochsIn(
    network: NetworkModel,
    named: NamedSeries,
    period: TimeSpan,
  ): AsyncGenerator<EpochRow[]> {
    let { start } = period;
    for await (const rows of this.sessionEpochsIn(network, named, period)) {
      start = Math.max(start, (rows.at(-1)?.time ?? 0) + 1);
      yield rows;
    }
    if (named.second) return;
    yield await liveRows(this.platform.store, network, [
      { stationId: named.station.id, start, end: period.end },
    ]);
  }

  private async *sessionEpochsIn(
    network: NetworkModel,
    named: NamedSeries,
    period: TimeSpan,
  ): AsyncGenerator<EpochRow[]> {
    const series = await this.platform.store.series.find(named.seriesId);
    for (let { start } = spanAround(period.start, network.sessionS); series;) {
      const filter = { period: { start, end: period.end }, limit: SOLUTIONS_PER_READ };
      const solutions = await this.platform.store.series.solutions(series, filter);
      const isLast = solutions.length < SOLUTIONS_PER_READ;
      // The limit may have cut the modes of the last session, which is therefore read again.
      start = isLast ? Infinity : solutions[SOLUTIONS_PER_READ - 1].start;
      const solved = solutions.flatMap((one) =>
        one.position && one.start < start ? one.start : [],
      );
      for (const session of new Set(solved)) {
        const found = await solveEpochs(await this.solverOf(network, session), named, series);
        const rows = found ? epochRows(found.epochs, found.origin) : [];
        yield rows.filter(({ time }) => time >= period.start && time < period.end);
      }
      if (isLast) return;
    }
  }

  /** Undefined if the session has no product. */
  private async solverOf(
    network: NetworkModel,
    start: GpsTime,
  ): Promise<SessionSolver | undefined> {
    const { store } = this.platform;
    const span = spanAround(start, network.sessionS);
    const current = await store.products.current(network.id, span);
    const bytes = current && (await store.products.bytes(current.id));
    if (!bytes) return undefined;
    const context = {
      repositories: store,
      loader: this.loader,
      run: (request: StoredRequest) => this.worker.run('solveStored', request),
    };
    return new SessionSolver(context, network, span, { id: current.id, bytes });
  }
}
