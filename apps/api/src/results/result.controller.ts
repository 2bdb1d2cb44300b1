import { Readable } from 'node:stream';
import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  movementSchema,
  type MovementsQuery,
  movementsQuerySchema,
  type MovementView,
  type Page,
  pageOf,
  type Period,
  periodSchema,
  summarySchema,
  type SummaryView,
} from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { Operations } from '@groundshift/operations';
import { ThreadPool } from '@groundshift/runtime';
import { namedSeriesOf, type NetworkModel, Turnstile } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { spanOf } from '../http/period';
import type * as reportWorker from './report.worker';

/** The three files that `process` writes, for any period. */
/** Two at a time bounds the memory that reports take. */
const reports = new Turnstile(2);
const MOST_WAIT_S = 300;

@ApiTags('Results')
@Controller('v1/networks/:network')
export class ResultController {
  constructor(
    private readonly operations: Operations,
    private readonly threads: ThreadPool,
  ) {}

  @Get('summary')
  @Operation({ role: 'read', summary: 'Read summary.json for a period', answer: summarySchema })
  summary(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: periodSchema }) period: Period,
  ): Promise<SummaryView> {
    return this.operations.results.summary(id, spanOf(period));
  }

  @Get('movements')
  @Operation({
    role: 'read',
    summary: 'List the steps and creep within sessions, oldest first',
    answer: pageOf(movementSchema),
  })
  async movements(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: movementsQuerySchema }) { station, ...period }: MovementsQuery,
  ): Promise<Page<MovementView>> {
    const series = namedSeriesOf(network).filter(
      ({ name }) => station === undefined || name.toUpperCase() === station.toUpperCase(),
    );
    if (station !== undefined && series.length === 0) throw notFound('station', station);
    return wholeList(await this.operations.results.movements(series, spanOf(period)));
  }

  @Get('solutions.csv')
  @Operation({
    role: 'read',
    summary: 'Download solutions.csv for a period',
    downloads: [MediaType.csv],
  })
  solutions(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: periodSchema }) period: Period,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Readable {
    asDownload(reply, 'solutions.csv', MediaType.csv);
    const table = this.operations.results.solutionsTable(id, spanOf(period));
    return Readable.from(table, { objectMode: false });
  }

  @Get('report.html')
  @Operation({
    role: 'read',
    summary: 'Download report.html for a period',
    downloads: [MediaType.html],
  })
  async report(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: periodSchema }) period: Period,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const html = await reports.pass('all', MOST_WAIT_S, async () => {
      const data = await this.operations.results.reportData(id, spanOf(period));
      return this.threads.of<typeof reportWorker>('report').run('renderReport', data);
    });
    asDownload(reply, 'report.html', MediaType.html);
    return html;
  }
}
