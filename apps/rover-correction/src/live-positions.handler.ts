import { Injectable } from '@nestjs/common';
import { range } from 'd3-array';
import pLimit from 'p-limit';
import type { GpsTime } from '@groundshift/geodesy';
import { type Job, Platform, TaskHandler } from '@groundshift/jobs';
import { advanceTrail, LEVELLING_S, type LiveView, needsLevelling } from '@groundshift/live';
import { recordSightings } from '@groundshift/operations';
import {
  type BuiltWindow,
  type LiveStation,
  type NetworkModel,
  type NetworkStation,
  StationLoader,
} from '@groundshift/store';
import type * as roverWorker from './rover-correction.worker';

/** Opening a window's product costs about as much as solving a monitor in it. */
const MONITORS_PER_RUN = 12;

type StreamedMonitor = NetworkStation & { live: LiveStation; after: GpsTime };

type Outcome = Pick<StreamedMonitor, 'after'> & { stationId: number } & Pick<
    ReturnType<typeof advanceTrail>,
    'positions' | 'movements'
  > &
  Pick<LiveStation, 'trail'>;

/** Those with epochs in the window that its view has not seen. */
function monitorsWithNews(
  network: NetworkModel,
  stations: Map<number, LiveStation>,
  view: LiveView,
  window: BuiltWindow,
): StreamedMonitor[] {
  return network.stations.flatMap((station) => {
    const live = stations.get(station.id);
    if (!live || station.role !== 'monitor') return [];
    const after = (view === 'long' ? window.after : live.trail?.solvedUntil) ?? 0;
    return Math.min(live.newest, window.span.end - 1) > after ? { ...station, live, after } : [];
  });
}

/** Solves the monitors against a trailing window's product, for their new positions and movements. */
@Injectable()
export class LivePositionsHandler extends TaskHandler<'live-positions'> {
  readonly kind = 'live-positions';

  constructor(
    private readonly platform: Platform,
    private readonly loader: StationLoader,
  ) {
    super();
  }

  async handle(job: Job<'live-positions'>): Promise<void> {
    const { store, configuration } = this.platform;
    const { view } = job.tasks[0].payload;
    const [product, stations] = await Promise.all([
      store.windows.product(job.network.id, view),
      store.liveStations.ofNetwork(job.network.id),
    ]);
    if (!product) return;
    const monitors = monitorsWithNews(job.network, stations, view, product.window);
    const runs = await pLimit(configuration.threads).map(
      range(0, monitors.length, MONITORS_PER_RUN),
      (first) =>
        this.solve(job.network, view, product, monitors.slice(first, first + MONITORS_PER_RUN)),
    );
    await job.commit(async ({ repositories, network, terms }) => {
      const outcomes = runs
        .flat()
        .filter(({ stationId }) => network.stations.some(({ id }) => id === stationId));
      const positioned = outcomes.filter(({ positions }) => positions.length > 0);
      await repositories.livePositions.add(
        positioned.flatMap(({ stationId, positions }) =>
          positions.map((one) => ({ ...one, stationId })),
        ),
      );
      await repositories.liveStations.saveResults(
        outcomes.flatMap(({ stationId, trail, positions }) =>
          trail ? { stationId, trail, gainedPosition: positions.length > 0 } : [],
        ),
      );
      const spans = positioned.map(({ stationId, positions }) => ({
        stationId,
        start: positions[0].time,
        end: positions[positions.length - 1].time + 1,
      }));
      if (spans.length > 0) await repositories.events.add(network.id, [{ type: 'epochs', spans }]);
      const window = { ...product.window.span, intervalS: product.window.referenceIntervalS };
      const sightings = outcomes.map((outcome) => ({ ...outcome, window }));
      await recordSightings(repositories, network, sightings, terms);
    });
  }

  private async solve(
    network: NetworkModel,
    view: LiveView,
    { window, bytes }: { window: BuiltWindow; bytes: Buffer },
    monitors: StreamedMonitor[],
  ): Promise<Outcome[]> {
    const packed = await this.loader.loadWindow(network, monitors, window.span);
    const results = await this.platform.liveThreads
      .of<typeof roverWorker>('rover-correction')
      .run('solveLiveMonitors', {
        ...window,
        product: bytes,
        monitors: packed.map((station, at) => ({
          station,
          after: monitors[at].after,
          known: monitors[at].live.movements,
        })),
        withPositions: view === 'recent',
      });
    const outcomes: Outcome[] = [];
    for (const [at, { id: stationId, live, after }] of monitors.entries()) {
      const { window: solved, movements } = results[at];
      if (!solved) {
        outcomes.push({ stationId, after, positions: [], movements });
        continue;
      }
      const end = solved.newEpochs[0];
      const earlier = needsLevelling(live.trail, solved)
        ? [{ stationId, start: end - LEVELLING_S, end }]
        : [];
      const published = await this.platform.store.livePositions.inSpans(earlier);
      const lengthS = window.span.end - window.span.start;
      const advanced = advanceTrail(live.trail, { ...solved, lengthS }, published);
      outcomes.push({
        ...advanced,
        stationId,
        after,
        movements: [...movements, ...advanced.movements],
      });
    }
    return outcomes;
  }
}
