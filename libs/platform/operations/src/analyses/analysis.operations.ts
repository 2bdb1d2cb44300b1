import { InputError, notFound } from '@groundshift/diagnostics';
import { formatGpsTime, type GpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { Platform } from '@groundshift/jobs';
import type { Mode } from '@groundshift/solutions';
import {
  ALL_TIME,
  isAllTime,
  type NamedSeries,
  type NetworkModel,
  type NetworkStation,
  type Repositories,
  seriesOfMonitor,
  task,
  Turnstile,
} from '@groundshift/store';
import type {
  Analysis,
  KnownStep,
  LoadFile,
  LoadModel,
  LoadReading,
} from '@groundshift/time-series';
import { audit, changeOf } from '../access/audit';
import { changeNetwork } from '../networks/network-access';
import { examine, inMode } from './examination';
import { knownStepsOf, type StationStep } from './known-steps';
import type * as worker from './analysis.worker';

async function analyseAgain(
  { analyses, tasks }: Repositories,
  network: NetworkModel,
  stationId: number,
): Promise<void> {
  const seriesIds = seriesOfMonitor(network, stationId);
  await analyses.forget(seriesIds);
  await tasks.owe(
    network.id,
    seriesIds.map((id) => task('series', { seriesId: id })),
  );
}

const fieldsOf = ({ time, source, note }: KnownStep): object => ({
  time: formatGpsTime(time),
  source,
  note,
});

/** Ten years of hourly solutions take 200 MB to analyse, so requests take turns. */
const analysing = new Turnstile(1);
const MOST_WAIT_S = 120;

export class AnalysisOperations {
  constructor(private readonly platform: Platform) {}

  /** The stored analysis, or a new one for a single mode or a period. */
  async of(
    named: NamedSeries,
    { mode, period = ALL_TIME }: { mode?: Mode; period?: TimeSpan } = {},
  ): Promise<Analysis & { mode: Mode }> {
    const stored = (await this.platform.store.analyses.of([named.seriesId])).get(named.seriesId);
    if (stored && isAllTime(period) && mode === undefined)
      return { ...stored.analysis, mode: stored.mode };
    return analysing.pass('all', MOST_WAIT_S, () => this.anew(named, period, mode));
  }

  private async anew(
    named: NamedSeries,
    period: TimeSpan,
    mode?: Mode,
  ): Promise<Analysis & { mode: Mode }> {
    const { store, threads } = this.platform;
    const { seriesId: id, name, station, second } = named;
    const origin = (await store.series.find(id))?.origin ?? null;
    const chosen = inMode(named, await store.modeSeries.of({ id, origin }, period), mode);
    const knownSteps = (await knownStepsOf(store, second ? [station, second] : [station])).filter(
      ({ time }) => time >= period.start && time < period.end,
    );
    const { analysis } = await examine(threads, {
      name,
      series: chosen.series,
      movements: chosen.movements,
      notes: chosen.notes,
      sessions: [],
      knownSteps,
      rules: [],
    });
    return { ...analysis, mode: chosen.mode };
  }

  /** Fits the best evidence of each session on the named loads, or on all of the network's. */
  async loadModel(
    networkId: string,
    named: NamedSeries,
    wanted: { loads?: string[]; until?: GpsTime },
  ): Promise<LoadModel> {
    const { store, threads } = this.platform;
    const all = await store.loads.daily(networkId);
    const unknown = wanted.loads?.find((name) => all.every((load) => load.name !== name));
    if (unknown !== undefined) throw notFound('load', unknown);
    const { seriesId: id, station, second } = named;
    const origin = (await store.series.find(id))?.origin ?? null;
    return threads.of<typeof worker>('analysis').run('modelLoads', {
      series: inMode(named, await store.modeSeries.of({ id, origin })).series,
      knownSteps: await knownStepsOf(store, second ? [station, second] : [station]),
      loads: all.filter(({ name }) => wanted.loads?.includes(name) ?? true),
      until: wanted.until,
    });
  }

  /** Reads a file of loads in a thread. */
  async readLoads(bytes: Uint8Array, file: string, reading: LoadReading): Promise<LoadFile> {
    const read = await this.platform.threads
      .of<typeof worker>('analysis')
      .run('readLoadFile', { bytes, file, reading });
    if ('code' in read) throw new InputError(read.code, read.message);
    return read;
  }

  knownSteps(station: NetworkStation): Promise<StationStep[]> {
    return knownStepsOf(this.platform.store, [station]);
  }

  addKnownStep(networkId: string, station: NetworkStation, step: KnownStep): Promise<StationStep> {
    return changeNetwork(this.platform.store, networkId, async (repositories, network) => {
      if (!network.stations.some(({ id }) => id === station.id))
        throw notFound('station', station.name);
      await analyseAgain(repositories, network, station.id);
      await audit(repositories, network, changeOf('step', station.name, { after: fieldsOf(step) }));
      return repositories.knownSteps.add(station.id, step);
    });
  }

  removeKnownStep(networkId: string, station: NetworkStation, id: string): Promise<void> {
    return changeNetwork(this.platform.store, networkId, async (repositories, network) => {
      const step = (await repositories.knownSteps.entered([station.id])).find(
        (one) => one.id === id,
      );
      if (!step) throw notFound('step', id);
      await repositories.knownSteps.remove(id);
      await audit(
        repositories,
        network,
        changeOf('step', station.name, { before: fieldsOf(step) }),
      );
      await analyseAgain(repositories, network, station.id);
    });
  }
}
