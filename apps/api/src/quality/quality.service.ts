import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type {
  CoverageQuery,
  CoverageView,
  Page,
  QualityQuery,
  QualityView,
} from '@groundshift/contracts';
import { DAY_S, formatGpsDate, fromUtc, spanAround } from '@groundshift/geodesy';
import { type NetworkModel, type NetworkStation, Store } from '@groundshift/store';
import { decodeCursor, toPage } from '../http/cursor';
import { spanOf } from '../http/period';
import { qualityView } from './quality-view';

type CoverageRow = CoverageView['stations'][number];

function emptyRow(id: string, days: number): CoverageRow {
  const zeros = (): number[] => new Array<number>(days).fill(0);
  const completeness = new Array<number | null>(days).fill(null);
  return { id, completeness, fixed: zeros(), float: zeros(), rejected: zeros() };
}

@Injectable()
export class QualityService {
  constructor(private readonly store: Store) {}

  async ofStation(station: NetworkStation, query: QualityQuery): Promise<Page<QualityView>> {
    const from = decodeCursor(query.cursor, z.number()) ?? query.from;
    const period = spanOf({ from, to: query.to });
    const rows = await this.store.quality.ofStation(station.id, period, query.limit + 1);
    return toPage(rows, query.limit, ({ day }) => day + DAY_S, qualityView);
  }

  async coverage(network: NetworkModel, { days, to }: CoverageQuery): Promise<CoverageView> {
    const lastMoment = to === undefined ? await this.store.quality.lastDay(network.id) : to - 1;
    const { end } = spanAround(lastMoment ?? fromUtc(new Date()), DAY_S);
    const period = { start: end - days * DAY_S, end };
    const stations = network.stations.map(({ name }) => emptyRow(name, days));
    const byStation = new Map(network.stations.map(({ id }, rank) => [id, stations[rank]]));
    const bySeries = new Map(
      network.stations.map(({ seriesId }, rank) => [seriesId, stations[rank]]),
    );

    for (const { stationId, day, completeness } of await this.store.quality.completeness(
      network.id,
      period,
    )) {
      const row = byStation.get(stationId);
      if (row)
        row.completeness[(day - period.start) / DAY_S] = Math.round(completeness * 1000) / 1000;
    }
    for (const { seriesId, day, status, sessions } of await this.store.stationStates.dailyStatus(
      network.id,
      period,
    )) {
      const row = bySeries.get(seriesId);
      if (row) row[status][day] = sessions;
    }
    const dateOf = (day: number): string => formatGpsDate(period.start + day * DAY_S);
    return {
      days: Array.from({ length: days }, (_, day) => dateOf(day)),
      sessions_per_day: DAY_S / network.sessionS,
      stations,
    };
  }
}
