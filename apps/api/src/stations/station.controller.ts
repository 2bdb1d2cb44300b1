import { Body, Controller, Delete, Get, HttpStatus, Patch, Put, Query, Res } from '@nestjs/common';
import { ApiResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type ChangedStation,
  changedStationSchema,
  type ChangeStation,
  changeStationSchema,
  type DryRunQuery,
  dryRunQuerySchema,
  type Page,
  pageOf,
  stationFeaturesSchema,
  stationSchema,
  type StationsQuery,
  stationsQuerySchema,
  stationTableSchema,
  type StationView,
  type StoredTable,
  storedTableSchema,
  type TableChange,
  tableChangeSchema,
} from '@groundshift/contracts';
import { stationTableOf } from '@groundshift/operations';
import { writeStationTable } from '@groundshift/stations';
import type { NetworkModel, NetworkStation } from '@groundshift/store';
import { PathNetwork, PathStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { asDownload, MediaType } from '../http/download';
import { Operation } from '../http/operation.decorator';
import { type BodyStream, MAX_DOCUMENT_BYTES, RawBody } from '../http/request-body';
import { stationFeatures } from './station-features';
import { StationService } from './station.service';

@ApiTags('Stations')
@Controller('v1/networks/:network/stations')
export class StationController {
  constructor(private readonly stations: StationService) {}

  @Put()
  @Operation({
    role: 'write',
    summary: 'Replace the station table',
    description:
      'What a change affects is solved again. A station that is left out is retired, and comes back whole when it is listed again.',
    uploads: [MediaType.csv],
    uploadsJson: stationTableSchema,
    answer: storedTableSchema,
  })
  async replace(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: dryRunQuerySchema }) { dry_run }: DryRunQuery,
    @RawBody() body: BodyStream,
  ): Promise<StoredTable> {
    return this.stations.replace(network, await body.bytes(MAX_DOCUMENT_BYTES), dry_run);
  }

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the stations with their latest solution and velocity',
    answer: pageOf(stationSchema),
    downloads: [MediaType.csv],
    otherJson: { [MediaType.geoJson]: stationFeaturesSchema },
  })
  async list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: stationsQuerySchema }) { format }: StationsQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Page<StationView> | string> {
    if (format === 'json') return wholeList(await this.stations.list(network));
    if (format === 'geojson') {
      const features = stationFeatures(await this.stations.list(network));
      reply.type(MediaType.geoJson);
      return JSON.stringify(features);
    }
    asDownload(reply, 'stations.csv', MediaType.csv);
    return writeStationTable(stationTableOf(network));
  }

  @Get(':station')
  @Operation({ role: 'read', summary: 'Read a station', answer: stationSchema })
  read(
    @PathNetwork() network: NetworkModel,
    @PathStation() station: NetworkStation,
  ): Promise<StationView> {
    return this.stations.read(network, station);
  }

  @Patch(':station')
  @Operation({
    role: 'write',
    summary: 'Change or rename a station',
    description: 'What the change affects is solved again.',
    answer: changedStationSchema,
  })
  change(
    @PathNetwork() network: NetworkModel,
    @PathStation() { name }: NetworkStation,
    @Body({ schema: changeStationSchema }) changes: ChangeStation,
    @Query({ schema: dryRunQuerySchema }) { dry_run }: DryRunQuery,
  ): Promise<ChangedStation> {
    return this.stations.change(network, name, changes, dry_run);
  }

  @Delete(':station')
  @Operation({
    role: 'write',
    summary: 'Retire a station',
    description: 'All that it has is kept, and comes back when the table lists it again.',
  })
  @ApiResponse({
    status: HttpStatus.OK,
    description: 'A dry run',
    standardSchema: tableChangeSchema,
  })
  async retire(
    @PathNetwork() network: NetworkModel,
    @PathStation() { name }: NetworkStation,
    @Query({ schema: dryRunQuerySchema }) { dry_run }: DryRunQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<TableChange | undefined> {
    const change = await this.stations.retire(network, name, dry_run);
    if (!dry_run) return undefined;
    reply.status(HttpStatus.OK);
    return change;
  }
}
