import { Readable } from 'node:stream';
import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import {
  axialSolutionSchema,
  type AxialSolutionView,
  DEFAULT_PAGE_SIZE,
  type NetworkSeriesQuery,
  networkSeriesQuerySchema,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { InputError, notFound } from '@groundshift/diagnostics';
import { formatGpsDate, type GpsTime } from '@groundshift/geodesy';
import { Operations, solutionLine, SOLUTIONS_HEADER } from '@groundshift/operations';
import type { Mode } from '@groundshift/solutions';
import {
  ALL_TIME,
  detailsOf,
  type NamedSeries,
  namedSeriesOf,
  type NetworkModel,
  type SiteDescription,
  Store,
  type StoredSolution,
} from '@groundshift/store';
import { csvLine } from '@groundshift/tables';
import { type Axis, byComponent, type ByComponent, onAxis } from '@groundshift/time-series';
import { PathNetwork } from '../access/request.decorators';
import { decodeCursor, encodeCursor, linkToNext } from '../http/cursor';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { spanOf } from '../http/period';
import { roundedMm, solutionView } from './solution-view';

const ROWS_PER_READ = 1000;
const AXIAL_COLUMNS = [
  'axis',
  'along_mm',
  'across_mm',
  'sigma_along_mm',
  'sigma_across_mm',
] as const;
const HEADER = `${SOLUTIONS_HEADER.trimEnd()},${AXIAL_COLUMNS.join()}\n`;

interface Row {
  named: NamedSeries;
  solution: StoredSolution;
  axis: Axis | null;
}

function axialFields({
  solution: { offsetMm, sigmaMm },
  axis,
}: Row): Pick<AxialSolutionView, (typeof AXIAL_COLUMNS)[number]> {
  const turned = axis && offsetMm && sigmaMm && onAxis(axis, { value: offsetMm, sigma: sigmaMm });
  const mm = (part: 'value' | 'sigma', name: 'along' | 'across'): number | null =>
    turned ? roundedMm(turned[part][name]) : null;
  return {
    axis: axis?.name ?? null,
    along_mm: mm('value', 'along'),
    across_mm: mm('value', 'across'),
    sigma_along_mm: mm('sigma', 'along'),
    sigma_across_mm: mm('sigma', 'across'),
  };
}

async function* linesOf(rows: AsyncIterable<Row> | Row[]): AsyncGenerator<string> {
  let text = HEADER;
  for await (const row of rows) {
    const cells = Object.values(axialFields(row)).map((value) => value ?? '');
    text += `${solutionLine(row.named.name, row.solution).trimEnd()},${csvLine(cells)}`;
    if (text.length < 2 ** 16) continue;
    yield text;
    text = '';
  }
  yield text;
}

function chosenSeries(
  network: NetworkModel,
  site: SiteDescription,
  { stations, group }: NetworkSeriesQuery,
): NamedSeries[] {
  if (group !== undefined && site.groups.every(({ name }) => name !== group))
    throw notFound('group', group);
  const all = namedSeriesOf(network);
  const named = stations?.map((id) => {
    const series = all.find(({ name }) => name.toUpperCase() === id.toUpperCase());
    if (!series) throw notFound('station', id);
    return series;
  });
  const usual = all.filter(
    ({ station, second }) => !second && (group !== undefined || station.role === 'monitor'),
  );
  return [...new Set(named ?? usual)].filter(
    ({ station }) => group === undefined || detailsOf(site, station.name).group === group,
  );
}

/** Several stations' series in one answer, in the structure's axes and from a zero date. */
@ApiTags('Series')
@Controller('v1/networks/:network/series')
export class NetworkSeriesController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'Read the series of several stations, one after the other',
    answer: pageOf(axialSolutionSchema),
    downloads: [MediaType.csv],
  })
  async read(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: networkSeriesQuerySchema }) query: NetworkSeriesQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Page<AxialSolutionView> | Readable> {
    const site = await this.store.sites.of(network.id);
    const chosen = chosenSeries(network, site, query);
    const [seriesId, start] = decodeCursor(query.cursor, z.tuple([z.int(), z.number()])) ?? [];
    const first = seriesId === undefined ? 0 : chosen.findIndex((one) => one.seriesId === seriesId);
    if (first < 0)
      throw new InputError(
        'invalid-cursor',
        'The station of the cursor is no longer among those asked for.',
      );
    const rows = this.rowsOf(chosen.slice(first), site, query, start);
    const limit = query.limit ?? (query.format === 'json' ? DEFAULT_PAGE_SIZE : undefined);
    const items: Row[] = [];
    let next: string | null = null;
    for await (const row of limit === undefined ? [] : rows) {
      if (items.length === limit) next = encodeCursor([row.named.seriesId, row.solution.start]);
      if (next) break;
      items.push(row);
    }
    if (query.format === 'json')
      return {
        items: items.map((row) => ({
          ...solutionView(row.named.name, row.solution),
          ...axialFields(row),
        })),
        next,
      };
    if (next) linkToNext(reply, next);
    asDownload(reply, 'series.csv', MediaType.csv);
    return Readable.from(linesOf(limit === undefined ? rows : items), { objectMode: false });
  }

  /** `resumeAt` applies to the first series only. */
  private async *rowsOf(
    chosen: NamedSeries[],
    site: SiteDescription,
    query: NetworkSeriesQuery,
    resumeAt?: GpsTime,
  ): AsyncGenerator<Row> {
    const motions = await this.store.analyses.motions(chosen.map(({ seriesId }) => seriesId));
    const period = spanOf(query);
    for (const named of chosen) {
      const series = await this.store.series.find(named.seriesId);
      if (!series) continue;
      const mode =
        query.mode ??
        motions.get(named.seriesId)?.mode ??
        (named.station.role === 'reference' ? 'dual' : 'corrected');
      const { axis } = detailsOf(site, (named.second ?? named.station).name);
      const zeroMm =
        query.zero === undefined ? undefined : await this.zeroOf(named, mode, query.zero);
      for (let start = (named === chosen[0] ? resumeAt : undefined) ?? period.start; ;) {
        const solutions = await this.store.series.solutions(series, {
          mode,
          period: { ...period, start },
          limit: ROWS_PER_READ,
        });
        for (const solution of solutions) {
          const { offsetMm } = solution;
          if (zeroMm === undefined || !offsetMm) yield { named, axis, solution };
          else if (zeroMm)
            yield {
              named,
              axis,
              solution: { ...solution, offsetMm: byComponent((c) => offsetMm[c] - zeroMm[c]) },
            };
          else {
            const note = `No solution lies at or after the zero date, ${formatGpsDate(query.zero ?? 0)}.`;
            yield { named, axis, solution: { ...solution, offsetMm: undefined, note } };
          }
        }
        if (solutions.length < ROWS_PER_READ) break;
        start = solutions[ROWS_PER_READ - 1].end;
      }
    }
  }

  private async zeroOf(named: NamedSeries, mode: Mode, zero: GpsTime): Promise<ByComponent | null> {
    return (
      await this.operations.analyses.of(named, { mode, period: { ...ALL_TIME, start: zero } })
    ).datum_mm;
  }
}
