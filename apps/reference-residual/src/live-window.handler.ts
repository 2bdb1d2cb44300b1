import { Injectable } from '@nestjs/common';
import { max } from 'd3-array';
import { fromUtc, type GpsTime } from '@groundshift/geodesy';
import { type Commit, type Job, Platform, TaskHandler } from '@groundshift/jobs';
import {
  chooseWindowEnd,
  LIVE_INTERVAL_S,
  type LiveView,
  LONG_EVERY_IN_BACKLOG_S,
  LONG_EVERY_S,
  longestStrideS,
  longGrid,
  REFERENCE_PATIENCE_S,
  referenceReach,
  windowEndingAt,
  windowLengthS,
} from '@groundshift/live';
import { recordSightings } from '@groundshift/operations';
import {
  type BuiltWindow,
  findStation,
  type LiveStation,
  markerOf,
  type NetworkModel,
  type NetworkStation,
  Priority,
  referencesOf,
  solverSettingsOf,
  StationLoader,
  task,
  type WindowState,
} from '@groundshift/store';
import type * as referenceWorker from './reference-residual.worker';

/** A reference that has sent nothing for this long is not waited for at all. */
const LONGEST_AWAITED_SILENCE_S = 120;

type StreamedReference = NetworkStation & { live: LiveStation };

const lastOf = (window?: BuiltWindow): GpsTime => (window ? window.span.end - 1 : 0);

function streamedReferences(
  network: NetworkModel,
  live: Map<number, LiveStation>,
): StreamedReference[] {
  const chosen = solverSettingsOf(network).references;
  return referencesOf(network).flatMap((station) => {
    const own = live.get(station.id);
    return own && (!chosen || chosen.includes(station.name)) ? { ...station, live: own } : [];
  });
}

/** The epoch that a view is to reach now, if any, and the one that waits for a late reference. */
function goalOf(
  view: LiveView,
  states: Record<LiveView, WindowState>,
  references: StreamedReference[],
): Pick<WindowState, 'awaited'> & { last?: GpsTime } {
  const { built, awaited } = states.recent;
  if (view === 'long') {
    return lastOf(built) - lastOf(states.long.built) >= LONG_EVERY_S ? { last: lastOf(built) } : {};
  }
  const latest = max(references, ({ live }) => live.arrivedAt) ?? 0;
  const sending = references.filter(
    ({ live }) => latest - live.arrivedAt < LONGEST_AWAITED_SILENCE_S,
  );
  const newest = sending.map(({ live }) => live.newest);
  return chooseWindowEnd(newest, { solvedUntil: lastOf(built), awaited }, fromUtc(new Date()));
}

/** Moves a trailing window on to the references' newest epoch, and builds its residual product. */
@Injectable()
export class LiveWindowHandler extends TaskHandler<'live-window'> {
  readonly kind = 'live-window';

  constructor(
    private readonly platform: Platform,
    private readonly loader: StationLoader,
  ) {
    super();
  }

  async handle(job: Job<'live-window'>): Promise<void> {
    const { network } = job;
    const { view } = job.tasks[0].payload;
    const { liveStations, windows } = this.platform.store;
    const [live, states] = await Promise.all([
      liveStations.ofNetwork(network.id),
      windows.states(network.id),
    ]);
    const references = streamedReferences(network, live);
    const { last, awaited } = goalOf(view, states, references);
    const before = states[view].built;
    const built =
      last === undefined ? undefined : await this.nextWindow(view, before, last, references, live);
    const solved = built && (await this.solve(network, view, built, references, live));
    await job.commit(async (commit) => {
      const { repositories } = commit;
      await repositories.windows.save(
        network.id,
        view,
        { built: built ?? before, awaited },
        solved?.bytes,
      );
      if (built && solved) await saveWindow(commit, built, solved);
      const isBehind = built !== undefined && lastOf(built) < Math.floor(last ?? 0);
      if ((isBehind || awaited) && !commit.tasks[0].owedAgain) {
        const waitedS = awaited && !isBehind ? fromUtc(new Date()) - awaited.since : Infinity;
        const terms = { ...commit.terms, dueInS: Math.max(0, REFERENCE_PATIENCE_S - waitedS) };
        await repositories.tasks.owe(network.id, [task('live-window', { view })], terms);
      }
      const longEveryS = isBehind ? LONG_EVERY_IN_BACKLOG_S : LONG_EVERY_S;
      if (view === 'recent' && lastOf(built) - lastOf(states.long.built) >= longEveryS) {
        const long = task('live-window', { view: 'long' });
        await repositories.tasks.owe(network.id, [long], { priority: Priority.backlog });
      }
    });
  }

  private async nextWindow(
    view: LiveView,
    before: BuiltWindow | undefined,
    goal: GpsTime,
    references: StreamedReference[],
    live: Map<number, LiveStation>,
  ): Promise<BuiltWindow> {
    const grids = references.flatMap((one) => one.live.grid ?? []);
    const lengthS = windowLengthS(view, grids);
    const ids = references.map(({ id }) => id);
    const resumption = await this.platform.store.windows.resumption(ids, lastOf(before));
    const all = [...live.values()].flatMap((one) => one.grid ?? []);
    const grid = view === 'long' ? longGrid(all) : undefined;
    const intervalsS = [...grids, ...(grid ? [grid] : [])].map(({ intervalS }) => intervalS);
    return {
      span: windowEndingAt(Math.min(goal, resumption + longestStrideS(lengthS)), lengthS),
      after: before && lastOf(before),
      grid,
      referenceIntervalS: Math.max(LIVE_INTERVAL_S, ...intervalsS),
    };
  }

  private async solve(
    network: NetworkModel,
    view: LiveView,
    window: BuiltWindow,
    references: StreamedReference[],
    live: Map<number, LiveStation>,
  ): Promise<referenceWorker.LiveProduct> {
    const { store, liveThreads } = this.platform;
    const markers = references.map((one) => markerOf(one) ?? one.live.marker);
    const reach = referenceReach(window.span, markers);
    const [orbits, packed] = await Promise.all([
      store.orbits.inSpan(network.id, reach),
      this.loader.loadWindow(network, references, reach),
    ]);
    const monitors = network.stations.filter(({ role }) => role === 'monitor');
    return liveThreads.of<typeof referenceWorker>('reference-residual').run('buildLiveProduct', {
      ...window,
      reach,
      references: packed.map((one, at) => ({ ...one, marker: markers[at] })),
      orbits: orbits.encoded,
      settings: solverSettingsOf(network),
      monitorGrids: monitors.flatMap(({ id }) => live.get(id)?.grid ?? []),
      estimatesBlanks: view === 'long',
    });
  }
}

async function saveWindow(
  { repositories, network, tasks: [cause], terms }: Commit<'live-window'>,
  { span, after, referenceIntervalS: intervalS }: BuiltWindow,
  { movements, markers }: referenceWorker.LiveProduct,
): Promise<void> {
  const idsOf = <Value>(byName: Record<string, Value>): [number, Value][] =>
    Object.entries(byName).flatMap(([name, value]) => {
      const station = findStation(network, name);
      return station ? [[station.id, value]] : [];
    });
  await repositories.liveStations.saveResults(
    idsOf(markers).map(([stationId, marker]) => ({ stationId, marker })),
  );
  await recordSightings(
    repositories,
    network,
    idsOf(movements).map(([stationId, seen]) => ({
      stationId,
      window: { ...span, intervalS },
      after,
      movements: seen,
    })),
    terms,
  );
  // With its cause's time, so that it comes before the next window.
  const positions = task('live-positions', cause.payload);
  await repositories.tasks.owe(network.id, [positions], { ...terms, dueAt: cause.dueAt });
}
