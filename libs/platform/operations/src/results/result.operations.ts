import type {
  MovementView,
  StationStatistics,
  SummaryView,
  UsedAntenna,
  WarningView,
} from '@groundshift/contracts';
import { DAY_S, formatGpsTime, type TimeSpan } from '@groundshift/geodesy';
import type { Platform } from '@groundshift/jobs';
import type { ReportData, ReportResiduals, ReportStation } from '@groundshift/report';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import type { Movement } from '@groundshift/solutions';
import {
  ALL_TIME,
  detailsOf,
  isAllTime,
  markerOf,
  movementsIn,
  type NamedSeries,
  namedSeriesOf,
  type NetworkModel,
  type StationProvenance,
  type StoredSeries,
  toAlarm,
} from '@groundshift/store';
import { improvement, sessionMovement } from '@groundshift/time-series';
import { AnalysisOperations } from '../analyses/analysis.operations';
import { requireNetwork } from '../networks/network-access';
import { EpochOperations } from './epoch.operations';
import type { GatheredWarning } from './gather-warnings';
import { closeupsOf, MOST_CLOSEUPS } from './movement-closeups';
import { GatheredWrms } from './series-statistics';
import { solutionLine, SOLUTIONS_HEADER } from './solutions-table';
import { standingWarnings } from './standing-warnings';
import { ThinnedSolutions } from './thinned-solutions';
import type * as residualsWorker from './residuals.worker';

/** The report draws the residuals of the last sessions, up to a day of them. */
const RESIDUAL_SPAN_S = DAY_S;
const RESIDUAL_POINTS_PER_SATELLITE = 300;
const MOST_REPORTED_SOLUTIONS = 50_000;
const LEAST_KEPT_SOLUTIONS = 100;
/** A plot has no use for more than such a share, even if it is the only one. */
const LEAST_SHARES = 5;

export function warningView(warning: GatheredWarning): WarningView {
  const { code, message, station, file, line, leftOut, start, count, files } = warning;
  const session = start === undefined ? undefined : formatGpsTime(start);
  return {
    code,
    message,
    station,
    file,
    line,
    left_out: leftOut || undefined,
    session,
    count,
    files,
  };
}

function antennaView(used: StationProvenance['equipment'][number]): UsedAntenna {
  const { calibration: type, calibrationSerial = null, calibrationFile: file = null } = used;
  return {
    from: formatGpsTime(used.from),
    type: used.antennaType ?? null,
    serial_number: used.antennaSerial ?? null,
    azimuth_deg: used.antennaAzimuthDeg ?? 0,
    calibration: type === undefined ? null : { type, serial_number: calibrationSerial, file },
  };
}

/** Reads results. A period is compared with each session's start. */
export class ResultOperations {
  constructor(private readonly platform: Platform) {}

  /** `solutions.csv`, a series at a time. */
  async *solutionsTable(networkId: string, period = ALL_TIME): AsyncGenerator<string> {
    const network = await requireNetwork(this.platform.store, networkId);
    yield SOLUTIONS_HEADER;
    for (const [{ name }, series] of await this.seriesOf(network)) {
      for await (const solutions of this.platform.store.series.inParts(series, period))
        yield solutions.map((solution) => solutionLine(name, solution)).join('');
    }
  }

  /** `summary.json`. */
  async summary(networkId: string, period = ALL_TIME): Promise<SummaryView> {
    const network = await requireNetwork(this.platform.store, networkId);
    const stations: StationStatistics[] = [];
    const pairs: StationStatistics[] = [];
    for (const [named, series] of await this.seriesOf(network)) {
      (named.second ? pairs : stations).push(await this.statistics(named, series, period));
    }
    const warnings = (await standingWarnings(this.platform.store, network, period)).map(
      warningView,
    );
    const movements = await this.movements(namedSeriesOf(network), period);
    const active = await this.platform.store.alarms.list(networkId, {
      state: 'active',
      activeIn: period,
    });
    const alarms = active.map(toAlarm);
    return { simulated: network.simulated, stations, pairs, warnings, movements, alarms };
  }

  /** The steps and creep within sessions of some stations and pairs, in order of time. */
  async movements(series: NamedSeries[], period = ALL_TIME): Promise<MovementView[]> {
    const ids = series.map(({ seriesId }) => seriesId);
    const found = await this.platform.store.movements.of(ids, period);
    return series
      .flatMap(({ seriesId, name }) =>
        (found.get(seriesId) ?? []).map((one) => ({ station: name, ...sessionMovement(one) })),
      )
      .sort((a, b) => a.time.localeCompare(b.time));
  }

  /** One entry of the summary. */
  async statistics(
    { name, station, second }: NamedSeries,
    series: StoredSeries,
    period = ALL_TIME,
  ): Promise<StationStatistics> {
    const { interpolation, version, analysedVersion, wrmsMm } = series;
    const isStored = isAllTime(period) && version === analysedVersion && wrmsMm;
    const wrms = isStored ? wrmsMm : (await this.gathered(series, period)).wrmsMm;
    const used = second ? [] : await this.platform.store.usedEquipment.latest(station, period);
    return {
      id: name,
      role: station.role,
      weights: interpolation?.weights ?? null,
      alpha_squares: interpolation?.alphaSquares ?? null,
      noise_factor: interpolation?.noiseFactor ?? null,
      inside: interpolation?.inside ?? null,
      wrms_mm: wrms,
      improvement: improvement(wrms.direct, wrms.corrected) ?? null,
      antennas: used.map(antennaView),
    };
  }

  /** What `renderReport` takes. Beyond `mostSolutions` in all, the series are thinned. */
  async reportData(
    networkId: string,
    period = ALL_TIME,
    mostSolutions = MOST_REPORTED_SOLUTIONS,
  ): Promise<ReportData> {
    const { store } = this.platform;
    const network = await requireNetwork(store, networkId);
    const stations: ReportStation[] = [];
    const pairs: ReportStation[] = [];
    const analyses = new AnalysisOperations(this.platform);
    const epochs = new EpochOperations(this.platform);
    const site = await store.sites.of(networkId);
    let drawn = 0;
    const all = await this.seriesOf(network);
    const shares = Math.max(all.length, LEAST_SHARES);
    const mostOfEach = Math.max(mostSolutions / shares, LEAST_KEPT_SOLUTIONS);
    for (const [named, series] of all) {
      const { name, station, second } = named;
      const thinned = new ThinnedSolutions(mostOfEach);
      const { wrmsMm, movements } = await this.gathered(series, period, thinned);
      const { solutions, tally } = thinned.result;
      const entry: ReportStation = {
        id: name,
        role: station.role,
        ...(!second && detailsOf(site, name)),
        position: second ? undefined : markerOf(station),
        interpolation: series.interpolation ?? undefined,
        solutions,
        tally,
        wrmsMm,
        analysis: solutions.length > 0 ? await analyses.of(named, { period }) : undefined,
        movements: movements.map(sessionMovement),
      };
      const closeups = drawn < MOST_CLOSEUPS ? await closeupsOf(epochs, network, named, entry) : [];
      drawn += closeups.length;
      (second ? pairs : stations).push({ ...entry, closeups });
    }
    return {
      network: network.name,
      simulated: network.simulated,
      version: SOFTWARE_VERSION,
      settings: network.settings,
      stations,
      pairs,
      residuals: await this.latestResiduals(network, period),
      alarms: (await store.alarms.list(networkId, { activeIn: period })).map(toAlarm),
      warnings: await standingWarnings(store, network, period),
    };
  }

  /** The reference baselines of a product, decoded in a worker thread. Empty once it is superseded. */
  async residuals(productId: string, mostPoints: number): Promise<ReportResiduals[]> {
    const { store, threads } = this.platform;
    const product = await store.products.bytes(productId);
    if (!product) return [];
    const input = { product, mostPoints };
    return threads.of<typeof residualsWorker>('residuals').run('readResiduals', input);
  }

  private async latestResiduals(
    network: NetworkModel,
    period: TimeSpan,
  ): Promise<ReportResiduals[]> {
    const sessions = RESIDUAL_SPAN_S / network.sessionS;
    const latest = (
      await this.platform.store.products.latest(network.id, period, sessions)
    ).reverse();
    const mostPoints = Math.ceil(RESIDUAL_POINTS_PER_SATELLITE / Math.sqrt(latest.length));
    return (await Promise.all(latest.map(({ id }) => this.residuals(id, mostPoints)))).flat();
  }

  private async seriesOf(network: NetworkModel): Promise<[NamedSeries, StoredSeries][]> {
    const stored = await this.platform.store.series.ofNetwork(network.id);
    return namedSeriesOf(network).flatMap((named) => {
      const series = stored.get(named.seriesId);
      return series ? [[named, series]] : [];
    });
  }

  private async gathered(
    series: StoredSeries,
    period: TimeSpan,
    thinned?: ThinnedSolutions,
  ): Promise<Pick<ReportStation, 'wrmsMm'> & { movements: Movement[] }> {
    const wrms = new GatheredWrms();
    const movements: Movement[] = [];
    for await (const part of this.platform.store.series.inParts(series, period)) {
      wrms.add(part);
      thinned?.add(part);
      movements.push(...movementsIn(part));
    }
    return { wrmsMm: wrms.result, movements };
  }
}
