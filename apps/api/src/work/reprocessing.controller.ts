import { Body, Controller, Get, HttpStatus, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type Page,
  pageOf,
  type Reprocess,
  reprocessSchema,
  runSchema,
  type RunView,
  type StartedRun,
  startedRunSchema,
} from '@groundshift/contracts';
import { Operations, warningView } from '@groundshift/operations';
import type { NetworkModel, Run } from '@groundshift/store';
import { PathId, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { timeOrNull } from '../http/period';

function runView({
  id,
  from,
  to,
  state,
  total,
  done,
  failed,
  createdAt,
  finishedAt,
}: Run): RunView {
  const period = { from: timeOrNull(from), to: timeOrNull(to) };
  const times = {
    created_at: createdAt.toISOString(),
    finished_at: finishedAt?.toISOString() ?? null,
  };
  return { id, ...period, state, total, done, failed, ...times };
}

@ApiTags('Work')
@Controller('v1/networks/:network/reprocess')
export class ReprocessingController {
  constructor(private readonly operations: Operations) {}

  @Post()
  @Operation({
    role: 'write',
    summary: 'Solve the sessions of a period again',
    description: 'Fresh data goes first, and the old solutions stay readable meanwhile.',
    status: HttpStatus.ACCEPTED,
    answer: startedRunSchema,
  })
  async start(
    @PathNetwork() network: NetworkModel,
    @Body({ schema: reprocessSchema }) request: Reprocess,
  ): Promise<StartedRun> {
    const { warnings, ...run } = await this.operations.work.reprocess(network.id, request);
    return { ...runView(run), warnings: warnings.map(warningView) };
  }

  @Get()
  @Operation({ role: 'read', summary: 'List the runs, newest first', answer: pageOf(runSchema) })
  async list(@PathNetwork() network: NetworkModel): Promise<Page<RunView>> {
    return wholeList((await this.operations.work.runs(network.id)).map(runView));
  }

  @Get(':id')
  @Operation({ role: 'read', summary: "Read a run's progress", answer: runSchema })
  async read(@PathNetwork() network: NetworkModel, @PathId('run') id: string): Promise<RunView> {
    return runView(await this.operations.work.run(network.id, id));
  }

  @Post(':id/cancel')
  @Operation({
    role: 'write',
    summary: 'Cancel a run; what it has solved stays',
    answer: runSchema,
  })
  async cancel(@PathNetwork() network: NetworkModel, @PathId('run') id: string): Promise<RunView> {
    return runView(await this.operations.work.cancel(network.id, id));
  }
}
