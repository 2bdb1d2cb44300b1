import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  coverageQuerySchema,
  coverageSchema,
  pageOf,
  qualityQuerySchema,
  qualitySchema,
  type CoverageQuery,
  type CoverageView,
  type Page,
  type QualityQuery,
  type QualityView,
} from '@groundshift/contracts';
import type { NetworkModel, NetworkStation } from '@groundshift/store';
import { PathNetwork, PathStation } from '../access/request.decorators';
import { Operation } from '../http/operation.decorator';
import { QualityService } from './quality.service';

@ApiTags('Quality')
@Controller('v1/networks/:network')
export class QualityController {
  constructor(private readonly quality: QualityService) {}

  @Get('coverage')
  @Operation({
    role: 'read',
    summary: 'Read completeness and fixes by station and day',
    answer: coverageSchema,
  })
  coverage(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: coverageQuerySchema }) query: CoverageQuery,
  ): Promise<CoverageView> {
    return this.quality.coverage(network, query);
  }

  @Get('stations/:station/quality')
  @Operation({
    role: 'read',
    summary: "List the quality of a station's observations by day",
    answer: pageOf(qualitySchema),
  })
  ofStation(
    @PathStation() station: NetworkStation,
    @Query({ schema: qualityQuerySchema }) query: QualityQuery,
  ): Promise<Page<QualityView>> {
    return this.quality.ofStation(station, query);
  }
}
