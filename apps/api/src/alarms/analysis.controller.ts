import { Body, Controller, Delete, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type AnalysisQuery,
  analysisQuerySchema,
  type AnalysisView,
  type CreateKnownStep,
  createKnownStepSchema,
  knownStepSchema,
  type KnownStepView,
  type Page,
  pageOf,
  seriesAnalysisSchema,
} from '@groundshift/contracts';
import { formatGpsTime } from '@groundshift/geodesy';
import { Operations, type StationStep } from '@groundshift/operations';
import {
  ALL_TIME,
  namedSeriesOf,
  type NetworkModel,
  type NetworkStation,
} from '@groundshift/store';
import { PathId, PathNetwork, PathStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { PathSeries, type SeriesTarget } from '../series/series-target';

function stepView({ id, time, source, note }: StationStep): KnownStepView {
  const text = formatGpsTime(time);
  return { id, date: text.slice(0, 10), time: text, source, note };
}

@ApiTags('Analysis')
@Controller('v1/networks/:network')
export class AnalysisController {
  constructor(private readonly operations: Operations) {}

  @Get('stations/:station/analysis')
  @Operation({
    role: 'read',
    summary: "Read a station's velocity, steps, cycles and outliers",
    answer: seriesAnalysisSchema,
  })
  async ofStation(
    @PathSeries() { network, seriesId }: SeriesTarget,
    @Query({ schema: analysisQuerySchema }) { mode, from, to }: AnalysisQuery,
  ): Promise<AnalysisView> {
    const [named] = namedSeriesOf(network).filter((series) => series.seriesId === seriesId);
    const period = { start: from ?? ALL_TIME.start, end: to ?? ALL_TIME.end };
    return { station: named.name, ...(await this.operations.analyses.of(named, { mode, period })) };
  }

  @Get('pairs/:first/:second/analysis')
  @Operation({ role: 'read', summary: 'Read the same of a pair', answer: seriesAnalysisSchema })
  ofPair(
    @PathSeries() target: SeriesTarget,
    @Query({ schema: analysisQuerySchema }) query: AnalysisQuery,
  ): Promise<AnalysisView> {
    return this.ofStation(target, query);
  }

  @Get('stations/:station/steps')
  @Operation({
    role: 'read',
    summary: 'List known steps',
    description: 'Those entered, and changes of antenna. Detected steps are in the analysis.',
    answer: pageOf(knownStepSchema),
  })
  async steps(@PathStation() station: NetworkStation): Promise<Page<KnownStepView>> {
    return wholeList((await this.operations.analyses.knownSteps(station)).map(stepView));
  }

  @Post('stations/:station/steps')
  @Operation({
    role: 'write',
    summary: 'Enter a known step',
    description: 'A date without a time stands for any moment of that day.',
    status: HttpStatus.CREATED,
    answer: knownStepSchema,
  })
  async addStep(
    @PathNetwork() network: NetworkModel,
    @PathStation() station: NetworkStation,
    @Body({ schema: createKnownStepSchema }) { date: time, source, note = '' }: CreateKnownStep,
  ): Promise<KnownStepView> {
    return stepView(
      await this.operations.analyses.addKnownStep(network.id, station, { time, source, note }),
    );
  }

  @Delete('stations/:station/steps/:id')
  @Operation({ role: 'write', summary: 'Delete an entered step' })
  removeStep(
    @PathNetwork() network: NetworkModel,
    @PathStation() station: NetworkStation,
    @PathId('step') id: string,
  ): Promise<void> {
    return this.operations.analyses.removeKnownStep(network.id, station, id);
  }
}
