import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  pageOf,
  periodSchema,
  plotQuerySchema,
  plotSchema,
  revisionSchema,
  revisionsQuerySchema,
  seriesQuerySchema,
  solutionSchema,
  stationStatisticsSchema,
  type Page,
  type Period,
  type PlotQuery,
  type PlotView,
  type RevisionsQuery,
  type RevisionView,
  type SeriesQuery,
  type StationStatistics,
} from '@groundshift/contracts';
import { wholeList } from '../http/cursor';
import { MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { RevisionService } from './revision.service';
import { PathSeries, type SeriesTarget } from './series-target';
import { type SeriesAnswer, SeriesService } from './series.service';

/** A station and a pair of monitors have the same routes. */
@ApiTags('Series')
@Controller(['v1/networks/:network/stations/:station', 'v1/networks/:network/pairs/:first/:second'])
export class SeriesController {
  constructor(
    private readonly series: SeriesService,
    private readonly revisions: RevisionService,
  ) {}

  @Get('series')
  @Operation({
    role: 'read',
    summary: 'Read the current solutions, oldest first',
    description: 'tenv3 and `pos` leave out rejected solutions. Send `If-None-Match` to poll.',
    answer: pageOf(solutionSchema),
    downloads: [MediaType.csv, MediaType.text],
  })
  read(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: seriesQuerySchema }) query: SeriesQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SeriesAnswer> {
    return this.series.read(target, query, reply);
  }

  @Get('plot')
  @Operation({ role: 'read', summary: 'Read a series thinned for a chart', answer: plotSchema })
  plot(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: plotQuerySchema }) query: PlotQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<PlotView | undefined> {
    return this.series.plot(target, query, reply);
  }

  @Get('statistics')
  @Operation({
    role: 'read',
    summary: 'Read weights, weekly WRMS and improvement',
    answer: stationStatisticsSchema,
  })
  statistics(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: periodSchema }) period: Period,
  ): Promise<StationStatistics> {
    return this.series.statistics(target, period);
  }

  @Get('solutions/:start/revisions')
  @Operation({
    role: 'read',
    summary: "List every revision of a session's solutions, with its provenance",
    description: 'By mode, newest first.',
    answer: pageOf(revisionSchema),
  })
  async history(
    @PathSeries() target: SeriesTarget,
    @Param('start') start: string,
    @Query({ schema: revisionsQuerySchema }) { mode }: RevisionsQuery,
  ): Promise<Page<RevisionView>> {
    return wholeList(await this.revisions.list(target, start, mode));
  }
}
