import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type LoadFileQuery,
  loadFileQuerySchema,
  type LoadModelQuery,
  loadModelQuerySchema,
  type LoadModelView,
  loadNameSchema,
  loadSchema,
  type LoadView,
  type Page,
  pageOf,
  type Period,
  periodSchema,
  readingSchema,
  type ReadingsQuery,
  readingsQuerySchema,
  type ReadingView,
  seriesLoadModelSchema,
  type StoredLoads,
  storedLoadsSchema,
  type WriteLoad,
  writeLoadSchema,
  type WriteReadings,
  writeReadingsSchema,
} from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { formatGpsTime } from '@groundshift/geodesy';
import { Operations, warningView } from '@groundshift/operations';
import { type NetworkModel, Store, type StoredLoad } from '@groundshift/store';
import { CellError } from '@groundshift/tables';
import { type Load, parseLoadTime } from '@groundshift/time-series';
import { PathNetwork } from '../access/request.decorators';
import { decodeCursor, toPage, wholeList } from '../http/cursor';
import { MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { spanOf, timeOrNull } from '../http/period';
import { type BodyStream, RawBody } from '../http/request-body';
import { PathSeries, type SeriesTarget } from '../series/series-target';

/** Ten years of readings every ten minutes. */
const MAX_LOAD_FILE_BYTES = 32 * 2 ** 20;

/** Of two readings at one time, the later in the list counts. */
function readingsOf(body: WriteReadings, timeZone: string): Pick<Load, 'time' | 'value'> {
  const readings = new Map(
    body.map(({ time, value }, index) => {
      try {
        return [parseLoadTime(time, { timeZone }), value];
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        throw new InputError(
          'invalid-time',
          `Reading ${index + 1}: the time "${time}" ${error.message}.`,
        );
      }
    }),
  );
  return { time: Float64Array.from(readings.keys()), value: Float64Array.from(readings.values()) };
}

@ApiTags('Loads')
@Controller('v1/networks/:network')
export class LoadController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get('loads')
  @Operation({ role: 'read', summary: 'List the loads', answer: pageOf(loadSchema) })
  async list(@PathNetwork() { id }: NetworkModel): Promise<Page<LoadView>> {
    return wholeList(await this.views(await this.store.loads.ofNetwork(id)));
  }

  @Post('loads')
  @Operation({
    role: 'write',
    summary: 'Add the readings of a CSV file',
    description:
      'Each column of numbers beside the dates is a load. A reading replaces one of the same time.',
    uploads: [MediaType.csv],
    answer: storedLoadsSchema,
  })
  async addFile(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: loadFileQuerySchema }) query: LoadFileQuery,
    @RawBody() body: BodyStream,
  ): Promise<StoredLoads> {
    const bytes = await body.bytes(MAX_LOAD_FILE_BYTES);
    const timeZone = query.time_zone ?? (await this.store.sites.of(id)).timeZone;
    const reading = { timeZone, dateOrder: query.date_order };
    const { loads, warnings } = await this.operations.analyses.readLoads(
      bytes,
      query.name,
      reading,
    );
    const stored = await this.operations.loads.add(id, loads);
    return { ...wholeList(await this.views(stored)), warnings: warnings.map(warningView) };
  }

  @Put('loads/:load')
  @Operation({
    role: 'write',
    summary: 'Make a load, or change its kind and unit',
    answer: loadSchema,
  })
  async put(
    @PathNetwork() { id }: NetworkModel,
    @Param('load', { schema: loadNameSchema }) name: string,
    @Body({ schema: writeLoadSchema }) body: WriteLoad,
  ): Promise<LoadView> {
    return (await this.views([await this.operations.loads.put(id, { name, ...body })]))[0];
  }

  @Delete('loads/:load')
  @Operation({ role: 'write', summary: 'Delete a load with its readings' })
  remove(@PathNetwork() { id }: NetworkModel, @Param('load') name: string): Promise<void> {
    return this.operations.loads.remove(id, name);
  }

  @Post('loads/:load/readings')
  @Operation({
    role: 'write',
    summary: 'Add readings to a load',
    description: 'A reading replaces one of the same time.',
    answer: loadSchema,
  })
  async addReadings(
    @PathNetwork() { id }: NetworkModel,
    @Param('load') name: string,
    @Body({ schema: writeReadingsSchema }) body: WriteReadings,
  ): Promise<LoadView> {
    const readings = readingsOf(body, (await this.store.sites.of(id)).timeZone);
    return (await this.views([await this.operations.loads.putReadings(id, name, readings)]))[0];
  }

  @Get('loads/:load/readings')
  @Operation({
    role: 'read',
    summary: "List a load's readings, oldest first",
    answer: pageOf(readingSchema),
  })
  async readings(
    @PathNetwork() { id }: NetworkModel,
    @Param('load') name: string,
    @Query({ schema: readingsQuerySchema }) { from, to, average, limit, cursor }: ReadingsQuery,
  ): Promise<Page<ReadingView>> {
    const load = await this.operations.loads.find(id, name);
    const period = spanOf({ from: decodeCursor(cursor, z.number()) ?? from, to });
    const rows = await (average
      ? this.store.loads.bySpan(load, period, average)
      : this.store.loads.readings(load.id, period, limit + 1));
    return toPage(
      rows,
      limit,
      ({ time }) => (average ? (Math.floor(time / average) + 1) * average : time + 1e-3),
      ({ time, value }) => ({
        time: formatGpsTime(Math.round(time)),
        value: Number(value.toPrecision(12)),
      }),
    );
  }

  @Delete('loads/:load/readings')
  @Operation({ role: 'write', summary: "Delete a load's readings of a period" })
  removeReadings(
    @PathNetwork() { id }: NetworkModel,
    @Param('load') name: string,
    @Query({ schema: periodSchema }) period: Period,
  ): Promise<void> {
    return this.operations.loads.removeReadings(id, name, spanOf(period));
  }

  @Get('stations/:station/load-model')
  @Operation({
    role: 'read',
    summary: "Fit a station's displacement on loads, seasons and time",
    answer: seriesLoadModelSchema,
  })
  async ofStation(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: loadModelQuerySchema }) query: LoadModelQuery,
  ): Promise<LoadModelView> {
    return {
      station: target.name,
      ...(await this.operations.analyses.loadModel(target.network.id, target, query)),
    };
  }

  @Get('pairs/:first/:second/load-model')
  @Operation({ role: 'read', summary: 'Fit the same of a pair', answer: seriesLoadModelSchema })
  ofPair(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: loadModelQuerySchema }) query: LoadModelQuery,
  ): Promise<LoadModelView> {
    return this.ofStation(target, query);
  }

  private async views(loads: StoredLoad[]): Promise<LoadView[]> {
    const views: LoadView[] = [];
    for (const { id, ...load } of loads) {
      const { readings, first, last } = await this.store.loads.extent(id);
      views.push({ ...load, readings, first: timeOrNull(first), last: timeOrNull(last) });
    }
    return views;
  }
}
