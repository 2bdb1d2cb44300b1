import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type Page,
  pageOf,
  retiredStationSchema,
  type RetiredStationView,
  type ZeroDate,
  zeroDateSchema,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import type { NetworkModel } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { PathSeries, type SeriesTarget } from '../series/series-target';
import { StationService } from './station.service';

/** The stations that have left the table, and the date from which the others' offsets count. */
@ApiTags('Stations')
@Controller('v1/networks/:network')
export class HistoryController {
  constructor(
    private readonly stations: StationService,
    private readonly operations: Operations,
  ) {}

  @Get('retired-stations')
  @Operation({
    role: 'read',
    summary: 'List the retired stations, the latest first',
    answer: pageOf(retiredStationSchema),
  })
  async retired(@PathNetwork() network: NetworkModel): Promise<Page<RetiredStationView>> {
    return wholeList(await this.stations.retired(network));
  }

  @Put('origin')
  @Operation({ role: 'write', summary: 'Set the zero date of every station and pair' })
  ofNetwork(
    @PathNetwork() { id }: NetworkModel,
    @Body({ schema: zeroDateSchema }) body: ZeroDate,
  ): Promise<void> {
    return this.operations.stations.setZeroDate(id, body.zero_date);
  }

  @Put(['stations/:station/origin', 'pairs/:first/:second/origin'])
  @Operation({ role: 'write', summary: 'Set the zero date of one series' })
  ofSeries(
    @PathSeries() { network, seriesId }: SeriesTarget,
    @Body({ schema: zeroDateSchema }) body: ZeroDate,
  ): Promise<void> {
    return this.operations.stations.setZeroDate(network.id, body.zero_date, seriesId);
  }
}
