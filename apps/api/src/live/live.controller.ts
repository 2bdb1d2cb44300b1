import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  liveEpochSchema,
  type LiveEpochsQuery,
  liveEpochsQuerySchema,
  type LiveEpochView,
  liveStationSchema,
  type LiveStationView,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { formatGpsTime, fromUtc } from '@groundshift/geodesy';
import { liveRows, streamedStationIds } from '@groundshift/operations';
import { ALL_TIME, type NetworkModel, Store } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { decodeCursor, encodeCursor, wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { spanOf } from '../http/period';
import { PathSeries, type SeriesTarget } from '../series/series-target';
import { liveEpochView } from './live-view';

const UNSOLVED = 'No reference has streamed the same epochs yet.';

@ApiTags('Live')
@Controller('v1/networks/:network')
export class LiveController {
  constructor(private readonly store: Store) {}

  @Get('live')
  @Operation({
    role: 'read',
    summary:
      'List the stations that have streamed, with the age of their data and their newest position',
    answer: pageOf(liveStationSchema),
  })
  async stations(@PathNetwork() network: NetworkModel): Promise<Page<LiveStationView>> {
    const live = await this.store.liveStations.ofNetwork(network.id);
    const streamed = await streamedStationIds(this.store, network);
    const newest = [...live.values()].flatMap(({ stationId, trail }) => {
      const start = trail?.positionedUntil;
      return start === undefined ? [] : { stationId, start, end: start + 1 };
    });
    const rows = await liveRows(this.store, network, newest);
    const now = new Date();
    return wholeList(
      network.stations.flatMap(({ id, name, role }) => {
        const own = live.get(id);
        if (!own) return [];
        const row = rows.find(({ station }) => station.id === id);
        const ageS = Math.max(0, fromUtc(now) - own.arrivedAt);
        return {
          station: name,
          role,
          streaming: streamed.has(id),
          last_epoch: formatGpsTime(own.newest),
          age_s: Math.round(10 * ageS) / 10,
          received_at: new Date(now.getTime() - 1000 * ageS).toISOString(),
          solved_until: own.trail ? formatGpsTime(own.trail.solvedUntil) : null,
          position: row ? liveEpochView(row) : null,
          note: own.trail?.note ?? (role === 'monitor' ? UNSOLVED : ''),
        };
      }),
    );
  }

  @Get('stations/:station/live')
  @Operation({
    role: 'read',
    summary: "Read a monitor's live positions as they were first solved, oldest first",
    description: 'They are kept for two days. `from` and `to` are compared with `time`.',
    answer: pageOf(liveEpochSchema),
  })
  async positions(
    @PathSeries() { network, station }: SeriesTarget,
    @Query({ schema: liveEpochsQuerySchema }) { cursor, limit, ...period }: LiveEpochsQuery,
  ): Promise<Page<LiveEpochView>> {
    const from = decodeCursor(cursor, z.number().min(0).max(ALL_TIME.end)) ?? period.from;
    const span = { ...spanOf({ from, to: period.to }), stationId: station.id };
    const rows = await liveRows(this.store, network, [span], limit + 1);
    const next = rows.at(limit);
    return {
      items: rows.slice(0, limit).map(liveEpochView),
      next: next ? encodeCursor(next.time) : null,
    };
  }
}
