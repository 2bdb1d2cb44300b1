import { Readable } from 'node:stream';
import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  DEFAULT_PAGE_SIZE,
  epochSchema,
  type EpochsQuery,
  epochsQuerySchema,
  type EpochView,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { formatGpsTime } from '@groundshift/geodesy';
import { epochLines, EPOCHS_HEADER, Operations } from '@groundshift/operations';
import type { EpochRow } from '@groundshift/time-series';
import { decodeCursor, encodeCursor, linkToNext } from '../http/cursor';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { spanOf } from '../http/period';
import { PathSeries, type SeriesTarget } from './series-target';
import { roundedMm } from './solution-view';

/** Each session is solved for the request, so a page of long means ends early. */
const MOST_SESSIONS_PER_PAGE = 100;

export function epochView(station: string, row: EpochRow): EpochView {
  const { mode, status, offsetMm, sigmaMm, satellites } = row;
  const [x_m, y_m, z_m] = row.position.map((metres) => Math.round(metres * 1e6) / 1e6);
  return {
    ...{ station, time: formatGpsTime(row.time), mode, status, x_m, y_m, z_m },
    east_mm: roundedMm(offsetMm.east),
    north_mm: roundedMm(offsetMm.north),
    up_mm: roundedMm(offsetMm.up),
    sigma_east_mm: roundedMm(sigmaMm.east),
    sigma_north_mm: roundedMm(sigmaMm.north),
    sigma_up_mm: roundedMm(sigmaMm.up),
    satellites,
  };
}

async function firstPage(
  batches: AsyncIterable<EpochRow[]>,
  limit: number,
): Promise<Page<EpochRow>> {
  const items: EpochRow[] = [];
  let sessions = 0;
  for await (const batch of batches) {
    const isLate = ++sessions > MOST_SESSIONS_PER_PAGE;
    for (const row of batch) {
      if (items.length === limit || (isLate && items.length > 0))
        return { items, next: encodeCursor(row.time) };
      items.push(row);
    }
  }
  return { items, next: null };
}

async function* linesOf(
  station: string,
  batches: AsyncIterable<EpochRow[]> | EpochRow[][],
): AsyncGenerator<string> {
  yield EPOCHS_HEADER;
  for await (const batch of batches) yield epochLines(station, batch);
}

@ApiTags('Series')
@Controller(['v1/networks/:network/stations/:station', 'v1/networks/:network/pairs/:first/:second'])
export class EpochController {
  constructor(private readonly operations: Operations) {}

  @Get('epochs')
  @Operation({
    role: 'read',
    summary: 'Read the positions by epoch, oldest first',
    description:
      'Of a monitor or a pair, in the best mode of each session. `from` and `to` are compared with `time`.',
    answer: pageOf(epochSchema),
    downloads: [MediaType.csv],
  })
  async read(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: epochsQuerySchema }) query: EpochsQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Page<EpochView> | Readable> {
    const { format, limit, average, to } = query;
    const { name, network } = target;
    const from = decodeCursor(query.cursor, z.number().min(0).max(7e9)) ?? query.from;
    const batches = this.operations.epochs.rows(network, target, spanOf({ from, to }), average);
    if (format === 'json') {
      const { items, next } = await firstPage(batches, limit ?? DEFAULT_PAGE_SIZE);
      return { items: items.map((row) => epochView(name, row)), next };
    }
    const page = limit === undefined ? undefined : await firstPage(batches, limit);
    if (page?.next) linkToNext(reply, page.next);
    asDownload(reply, `${name}-epochs.csv`, MediaType.csv);
    return Readable.from(linesOf(name, page ? [page.items] : batches), { objectMode: false });
  }
}
