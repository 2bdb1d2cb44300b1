import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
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
import type { Mode } from '@groundshift/mixed-mode';
import { Operations } from '@groundshift/operations';
import { Store, type StoredSeries, type StoredSolution } from '@groundshift/store';
import { decodeCursor, toPage } from '../http/cursor';
import { asDownload } from '../http/download';
import { spanOf } from '../http/period';
import { isUnchanged } from '../http/unchanged';
import { HistoryRepository } from './history.repository';
import { plotColumns } from './plot-columns';
import { TEXT_FORMATS } from './series-formats';
import type { SeriesTarget } from './series-target';
import { solutionView } from './solution-view';

/** A download is read in parts of this size, so that other requests are served in between. */
const ROWS_PER_READ = 1000;

/** Some 500 one-year daily series. */
const KEPT_PAGE_BYTES = 64 * 2 ** 20;

export type SeriesAnswer = Buffer | Readable | string | undefined;

interface Selection {
  series: StoredSeries;
  mode: Mode;
  period: TimeSpan;
}

function versionsOf({ network }: SeriesTarget, series: StoredSeries): (string | number)[] {
  return [network.id, network.version, series.id, series.version];
}

/** RFC 8288, for formats that have no room for `next`. */
function linkToNext(reply: FastifyReply, cursor: string): void {
  const url = new URL(reply.request.url, 'http://relative');
  url.searchParams.set('cursor', cursor);
  reply.header('link', `<${url.pathname}${url.search}>; rel="next"`);
}

/** An answer is undefined when the client has it already. */
@Injectable()
export class SeriesService {
  /** By the versions that make the ETag, so a page is never served once its series has changed. */
  private readonly jsonPages = new LRUCache<string, Buffer>({
    maxSize: KEPT_PAGE_BYTES,
    sizeCalculation: (page, key) => page.length + key.length,
  });

  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
    private readonly history: HistoryRepository,
  ) {}

  async read(target: SeriesTarget, query: SeriesQuery, reply: FastifyReply): Promise<SeriesAnswer> {
    const { format, limit, mode = target.defaultMode } = query;
    const from = decodeCursor(query.cursor, z.number()) ?? query.from;
    const series = await this.changedSeries(target, reply);
    if (!series) return undefined;
    const selection = { series, mode, period: spanOf({ from, to: query.to }) };
    if (format === 'json') {
      reply.type('application/json; charset=utf-8');
      return this.jsonPage(target, selection, limit ?? DEFAULT_PAGE_SIZE);
    }

    const writer = TEXT_FORMATS[format];
    const base = target.second ? series.origin?.place : undefined;
    const toLine = (solution: StoredSolution): string => writer.line(target.name, solution, base);
    asDownload(reply, `${target.name}-${mode}.${format}`, writer.mediaType);
    if (limit === undefined)
      return Readable.from(this.wholeText(selection, writer.header, toLine), { objectMode: false });
    const { items, next } = await this.page(selection, limit, toLine);
    if (next) linkToNext(reply, next);
    return writer.header + items.join('');
  }

  async plot(
    target: SeriesTarget,
    query: PlotQuery,
    reply: FastifyReply,
  ): Promise<PlotView | undefined> {
    const series = await this.changedSeries(target, reply);
    if (!series) return undefined;
    const { mode = target.defaultMode } = query;
    const solutions = await this.history.columns(series.id, mode, spanOf(query));
    return {
      station: target.name,
      mode,
      session_s: target.network.sessionS,
      ...plotColumns(solutions, series.origin, query.max_points),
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

  private async jsonPage(
    target: SeriesTarget,
    selection: Selection,
    limit: number,
  ): Promise<Buffer> {
    const { series, mode, period } = selection;
    const key = [...versionsOf(target, series), mode, period.start, period.end, limit].join();
    let page = this.jsonPages.get(key);
    if (!page) {
      const items = await this.page(selection, limit, (one) => solutionView(target.name, one));
      page = Buffer.from(JSON.stringify(items));
      this.jsonPages.set(key, page);
    }
    return page;
  }

  private async page<Item>(
    { series, mode, period }: Selection,
    limit: number,
    toItem: (solution: StoredSolution) => Item,
  ): Promise<Page<Item>> {
    const solutions = await this.store.series.solutions(series, { mode, period, limit: limit + 1 });
    return toPage(solutions, limit, ({ end }) => end, toItem);
  }

  private async *wholeText(
    { series, mode, period }: Selection,
    header: string,
    toLine: (solution: StoredSolution) => string,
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
