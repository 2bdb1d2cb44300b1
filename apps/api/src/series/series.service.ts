import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  DEFAULT_PAGE_SIZE,
  type Page,
  type Period,
  type PlotQuery,
  type PlotView,
  type SeriesQuery,
  type StationStatistics,
} from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import type { TimeSpan } from '@groundshift/geodesy';
import { Operations } from '@groundshift/operations';
import type { Mode } from '@groundshift/solutions';
import { Store, type StoredSeries, type StoredSolution, Turnstile } from '@groundshift/store';
import { decodeCursor, linkToNext, toPage } from '../http/cursor';
import { asDownload } from '../http/download';
import { spanOf } from '../http/period';
import { isUnchanged } from '../http/unchanged';
import { plotColumns } from './plot-columns';
import { TEXT_FORMATS } from './series-formats';
import type { SeriesTarget } from './series-target';
import { solutionPageJson } from './solution-json';

/** A download is read in parts of this size, so that other requests are served in between. */
const ROWS_PER_READ = 1000;

/** A plot holds its whole series until it is thinned, so only two are made at a time. */
const plotting = new Turnstile(2);
const MOST_WAIT_S = 120;

export type SeriesAnswer = Buffer | Readable | string | undefined;

interface Selection {
  mode: Mode;
  period: TimeSpan;
}

interface Download {
  target: SeriesTarget;
  series: StoredSeries;
  mode: Mode;
  format: keyof typeof TEXT_FORMATS;
}

interface TextWriter {
  header: string;
  toLine: (solution: StoredSolution) => string;
}

function startDownload(
  { target, series, mode, format }: Download,
  reply: FastifyReply,
): TextWriter {
  const writer = TEXT_FORMATS[format];
  const base = target.second ? series.origin?.place : undefined;
  asDownload(reply, `${target.name}-${mode}.${format}`, writer.mediaType);
  return { header: writer.header, toLine: (solution) => writer.line(target.name, solution, base) };
}

function versionsOf({ network }: SeriesTarget, series: StoredSeries): (string | number)[] {
  return [network.id, network.version, series.id, series.version];
}

/** An answer is undefined when the client has it already. */
@Injectable()
export class SeriesService {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  async read(target: SeriesTarget, query: SeriesQuery, reply: FastifyReply): Promise<SeriesAnswer> {
    const { format, limit, mode = target.defaultMode } = query;
    const from = decodeCursor(query.cursor, z.number()) ?? query.from;
    const filter = { mode, period: spanOf({ from, to: query.to }) };
    if (format !== 'json' && limit === undefined) {
      const series = await this.changedSeries(target, reply);
      if (!series) return undefined;
      const writer = startDownload({ target, series, mode, format }, reply);
      return Readable.from(this.wholeText(series, filter, writer), { objectMode: false });
    }

    const page = await this.changedPage(target, filter, limit ?? DEFAULT_PAGE_SIZE, reply);
    if (!page) return undefined;
    if (format === 'json') {
      reply.type('application/json; charset=utf-8');
      return solutionPageJson(target.name, page);
    }
    const { header, toLine } = startDownload({ target, series: page.series, mode, format }, reply);
    if (page.next) linkToNext(reply, page.next);
    return header + page.items.map(toLine).join('');
  }

  async plot(
    target: SeriesTarget,
    query: PlotQuery,
    reply: FastifyReply,
  ): Promise<PlotView | undefined> {
    const series = await this.changedSeries(target, reply);
    if (!series) return undefined;
    const { mode = target.defaultMode } = query;
    const columns = await plotting.pass('all', MOST_WAIT_S, async () =>
      plotColumns(
        await this.store.series.solutions(series, { mode, period: spanOf(query) }),
        query.max_points,
      ),
    );
    return {
      station: target.name,
      mode,
      session_s: target.network.sessionS,
      ...columns,
    };
  }

  async statistics(target: SeriesTarget, period: Period): Promise<StationStatistics> {
    return this.operations.results.statistics(target, await this.find(target), spanOf(period));
  }

  private async find({ seriesId, name }: SeriesTarget): Promise<StoredSeries> {
    const series = await this.store.series.find(seriesId);
    if (!series) throw notFound('station', name);
    return series;
  }

  /** The version is read before the solutions, so a tag can be too old but never too new. */
  private async changedSeries(
    target: SeriesTarget,
    reply: FastifyReply,
  ): Promise<StoredSeries | undefined> {
    const series = await this.find(target);
    return isUnchanged(reply, versionsOf(target, series)) ? undefined : series;
  }

  private async changedPage(
    target: SeriesTarget,
    selection: Selection,
    limit: number,
    reply: FastifyReply,
  ): Promise<(Page<StoredSolution> & { series: StoredSeries }) | undefined> {
    // Only a client that holds a tag can be spared the read.
    const isConditional = reply.request.headers['if-none-match'] !== undefined;
    if (isConditional && !(await this.changedSeries(target, reply))) return undefined;
    const read = await this.store.series.withSolutions(target.seriesId, {
      ...selection,
      limit: limit + 1,
    });
    if (!read) throw notFound('station', target.name);
    if (isUnchanged(reply, versionsOf(target, read.series))) return undefined;
    const page = toPage(
      read.solutions,
      limit,
      ({ end }) => end,
      (solution) => solution,
    );
    return { ...page, series: read.series };
  }

  private async *wholeText(
    series: StoredSeries,
    { mode, period }: Selection,
    { header, toLine }: TextWriter,
  ): AsyncGenerator<string> {
    yield header;
    for (let { start } = period; ;) {
      const filter = { mode, period: { start, end: period.end }, limit: ROWS_PER_READ };
      const solutions = await this.store.series.solutions(series, filter);
      yield solutions.map(toLine).join('');
      if (solutions.length < ROWS_PER_READ) return;
      start = solutions[ROWS_PER_READ - 1].end;
    }
  }
}
