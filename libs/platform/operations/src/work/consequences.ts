import { extent, group } from 'd3-array';
import { antennaModel } from '@groundshift/antennas';
import { DAY_S, type GpsTime, spanAround, type TimeSpan } from '@groundshift/geodesy';
import { referenceWindow } from '@groundshift/mixed-mode';
import type { SamplingGrid } from '@groundshift/observations';
import { SURROUNDING_SESSIONS } from '@groundshift/solutions';
import {
  ALL_TIME,
  type Coverage,
  monitorSeriesOf,
  type NetworkModel,
  type NetworkStation,
  type OwedTask,
  Priority,
  referencesOf,
  type Repositories,
  seriesOfMonitor,
  task,
  type Terms,
} from '@groundshift/store';
import { sessionsClosed } from '../networks/closed-sessions';

/** The first and the last moment of some data. */
type Reach = Pick<Coverage, 'first' | 'last'>;

function startsBetween({ first, last }: Reach, lengthS: number): GpsTime[] {
  const start = spanAround(first, lengthS).start;
  const count = Math.floor((last - start) / lengthS) + 1;
  return Array.from({ length: count }, (_, index) => start + index * lengthS);
}

function providesFor(grids: SamplingGrid[], { grid }: Coverage): boolean {
  const same = (known: SamplingGrid): boolean =>
    known.intervalS === grid?.intervalS && known.offsetS === grid.offsetS;
  return !grid || grids.some(same);
}

/** Owes exactly the work that a change of a network's inputs calls for. Use it under the lock. */
export class Consequences {
  constructor(
    private readonly repositories: Repositories,
    private readonly network: NetworkModel,
    private readonly terms: Terms = {},
  ) {}

  /** Observations that came. A monitor's leave the residual product as it is, if there is one. */
  async ofObservations(coverage: Coverage[]): Promise<void> {
    const { id, sessionS } = this.network;
    const references = new Set(referencesOf(this.network).map((station) => station.id));
    await this.ofReferenceData(coverage.filter(({ stationId }) => references.has(stationId)));
    const touched = coverage
      .filter(({ stationId }) => !references.has(stationId))
      .flatMap((part) => startsBetween(part, sessionS).map((start) => ({ part, start })));
    if (touched.length === 0) return;
    await this.ofSurroundings(
      touched.flatMap(({ part, start }) =>
        seriesOfMonitor(this.network, part.stationId).map((seriesId) => ({ seriesId, start })),
      ),
    );
    const starts = [...new Set(touched.map(({ start }) => start))];
    const grids = await this.repositories.products.gridsOf(id, starts, sessionS);
    await this.owe(
      touched.flatMap(({ part, start }) => {
        const session = task('session', { start });
        const known = grids.get(start);
        // A session's first product owes all of its solutions.
        if (!known) return [session];
        const series = seriesOfMonitor(this.network, part.stationId);
        const solutions = series.map((seriesId) => task('solution', { seriesId, start }));
        return providesFor(known, part) ? solutions : [session, ...solutions];
      }),
    );
  }

  /** A session's product that came, changed or went. The session's own solutions are owed with it. */
  ofProduct({ start }: TimeSpan): Promise<void> {
    return this.ofSurroundings(
      monitorSeriesOf(this.network).map(({ seriesId }) => ({ seriesId, start })),
    );
  }

  /** Observations that went. A session may have nothing left, and its results are then withdrawn. */
  async ofLostObservations(coverage: Coverage[]): Promise<void> {
    await this.ofObservations(coverage);
    await this.ofSessions(coverage.flatMap((part) => startsBetween(part, this.network.sessionS)));
  }

  /** Recordings that changed their station. */
  async ofMoves({ lost, gained }: { lost: Coverage[]; gained: Coverage[] }): Promise<void> {
    if (lost.length + gained.length === 0) return;
    await this.ofLostObservations(lost);
    await this.ofObservations(gained);
    await this.ofQuality([...lost, ...gained]);
  }

  /** The quality figures of the days in which observations came or went. */
  ofQuality(coverage: Coverage[]): Promise<void> {
    return this.owe(
      coverage.map(({ stationId, first }) =>
        task('quality', { stationId, start: spanAround(first, DAY_S).start }),
      ),
    );
  }

  /** Orbits that came or went, by the spans that they serve. */
  ofOrbits(served: TimeSpan[]): Promise<void> {
    return this.ofReferenceData(served.map(({ start, end }) => ({ first: start, last: end - 1 })));
  }

  /** Antenna models whose calibrations came or went. */
  async ofCalibrations(models: string[]): Promise<void> {
    if (models.length === 0) return;
    await this.repositories.networks.markChanged(this.network.id);
    const changed = new Set(models);
    const inHeaders = await this.repositories.blocks.antennaTypes(this.network.id);
    const typesOf = ({ id, antennaHistory }: NetworkStation): string[] => [
      ...inHeaders.flatMap(({ stationId, antennaType }) => (stationId === id ? antennaType : [])),
      ...antennaHistory.flatMap(({ antenna }) => antenna ?? []),
    ];
    await this.ofStations(
      this.network.stations.filter((station) =>
        typesOf(station).some((type) => changed.has(antennaModel(type))),
      ),
    );
  }

  /** Stations whose coordinates, equipment or role changed, which dates their whole history. */
  async ofStations(stations: NetworkStation[]): Promise<void> {
    if (stations.some(({ role }) => role === 'reference')) await this.ofReferences();
    for (const { id, role } of stations) {
      if (role === 'monitor') await this.ofSeries(seriesOfMonitor(this.network, id), id);
    }
  }

  /** Series to be solved wherever one of their stations has data. */
  async ofSeries(seriesIds: number[], stationId: number): Promise<void> {
    const { blocks, products } = this.repositories;
    const { id: networkId, sessionS } = this.network;
    const starts = await blocks.sessionsOf([stationId], sessionS, ALL_TIME);
    await this.ofSessions(await products.agedAmong(networkId, starts), Priority.backlog);
    const tasks = starts.flatMap((start) =>
      seriesIds.map((id) => task('solution', { seriesId: id, start })),
    );
    await this.owe(tasks, Priority.backlog);
  }

  /** A change to the set of references or to any of them. */
  async ofReferences(): Promise<void> {
    if (this.blankReferences().length > 0) await this.owe([task('coordinates', {})]);
    await this.ofSessions(await this.sessionsIn(ALL_TIME), Priority.backlog);
  }

  ofSessions(starts: GpsTime[], priority?: number): Promise<void> {
    return this.owe(
      starts.map((start) => task('session', { start })),
      priority,
    );
  }

  /** The starts of a period's sessions in which any station has data. */
  sessionsIn(period: TimeSpan): Promise<GpsTime[]> {
    const { stations, sessionS } = this.network;
    const ids = stations.map(({ id }) => id);
    return this.repositories.blocks.sessionsOf(ids, sessionS, period);
  }

  /** Where a series' data has changed, its solutions in the sessions around may have read that. */
  private async ofSurroundings(changes: { seriesId: number; start: GpsTime }[]): Promise<void> {
    const reachS = SURROUNDING_SESSIONS * this.network.sessionS;
    const [first, last] = extent(changes, ({ start }) => start);
    if (first === undefined) return;
    const bySeries = group(changes, ({ seriesId }) => seriesId);
    const span = { start: first - reachS, end: last + reachS + 1 };
    const aided = await this.repositories.solutions.aided([...bySeries.keys()], span);
    const isNear = ({ seriesId, start }: (typeof aided)[number]): boolean =>
      (bySeries.get(seriesId) ?? []).some(
        (one) => one.start !== start && Math.abs(one.start - start) <= reachS,
      );
    await this.owe(aided.filter(isNear).map((payload) => task('solution', payload)));
  }

  /** A short session reads the references and the orbits around it too. */
  private async ofReferenceData(reaches: Reach[]): Promise<void> {
    if (reaches.length === 0) return;
    const { id, sessionS } = this.network;
    const touched = reaches.flatMap(({ first, last }) =>
      startsBetween({ first: first - DAY_S, last: last + DAY_S }, sessionS).filter((start) => {
        const window = referenceWindow({ start, end: start + sessionS });
        return window.start <= last && window.end > first;
      }),
    );
    const { blocks } = this.repositories;
    await this.ofSessions(await blocks.sessionsAmong(id, [...new Set(touched)], sessionS));
    const mayMoveEstimate = this.blankReferences().some(({ estimate }) =>
      reaches.some(({ first }) => first < (estimate?.heldAfter ?? Infinity) + DAY_S),
    );
    if (mayMoveEstimate) await this.owe([task('coordinates', {})]);
  }

  /** Without its observations, a session would lose its solutions, and a reference its estimate. */
  private isOpen({ kind, payload }: OwedTask): boolean {
    const { closedBefore } = this.network;
    if (closedBefore === null) return true;
    if (kind === 'coordinates') return this.blankReferences().some(({ estimate }) => !estimate);
    return !('start' in payload) || payload.start >= closedBefore;
  }

  private blankReferences(): NetworkStation[] {
    return referencesOf(this.network).filter(({ position }) => !position);
  }

  /** `priority` can only make the work less urgent than its cause. */
  private async owe(wanted: OwedTask[], priority: number = Priority.fresh): Promise<void> {
    const { id, closedBefore } = this.network;
    const tasks = wanted.filter((one) => this.isOpen(one));
    if (closedBefore !== null && tasks.length < wanted.length) {
      await this.repositories.warnings.replace(id, [
        { scope: 'retention', warnings: [sessionsClosed(closedBefore)] },
      ]);
    }
    const terms = { ...this.terms, priority: Math.max(priority, this.terms.priority ?? priority) };
    await this.repositories.tasks.owe(id, tasks, terms);
  }
}
