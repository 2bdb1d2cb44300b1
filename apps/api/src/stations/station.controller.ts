import { Body, Controller, Delete, Get, Patch, Put, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  changeStationSchema,
  pageOf,
  stationFeaturesSchema,
  stationSchema,
  stationsQuerySchema,
  stationTableSchema,
  storedTableSchema,
  type ChangeStation,
  type Page,
  type StationsQuery,
  type StationView,
  type StoredTable,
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
      'What a change affects is solved again. A station that is left out loses its solutions.',
    uploads: [MediaType.csv],
    uploadsJson: stationTableSchema,
    answer: storedTableSchema,
  })
  async replace(
    @PathNetwork() network: NetworkModel,
    @RawBody() body: BodyStream,
  ): Promise<StoredTable> {
    return this.stations.replace(network, await body.bytes(MAX_DOCUMENT_BYTES));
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
    summary: 'Change a station',
    description: 'What the change affects is solved again.',
    answer: stationSchema,
  })
  change(
    @PathNetwork() network: NetworkModel,
    @PathStation() { name }: NetworkStation,
    @Body({ schema: changeStationSchema }) changes: ChangeStation,
  ): Promise<StationView> {
    return this.stations.change(network, name, changes);
  }

  @Delete(':station')
  @Operation({ role: 'write', summary: 'Delete a station and its solutions; its files stay' })
  delete(
    @PathNetwork() network: NetworkModel,
    @PathStation() { name }: NetworkStation,
  ): Promise<void> {
    return this.stations.delete(network, name);
  }
}
