import { Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  failedJobSchema,
  pageOf,
  retriedSchema,
  type FailedJobView,
  type Page,
  type RetriedView,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import type { NetworkModel } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';

@ApiTags('Work')
@Controller('v1/networks/:network/failed-jobs')
export class FailedJobController {
  constructor(private readonly operations: Operations) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the jobs that gave up, with their reasons',
    description: 'The oldest 1000.',
    answer: pageOf(failedJobSchema),
  })
  async list(@PathNetwork() network: NetworkModel): Promise<Page<FailedJobView>> {
    const jobs = await this.operations.work.failedJobs(network.id);
    return wholeList(
      jobs.map(({ failedAt, ...job }) => ({ ...job, failed_at: failedAt.toISOString() })),
    );
  }

  @Post('retry')
  @Operation({ role: 'write', summary: 'Retry every failed job', answer: retriedSchema })
  async retryAll(@PathNetwork() network: NetworkModel): Promise<RetriedView> {
    return { retried: await this.operations.work.retry(network.id) };
  }

  @Post(':id/retry')
  @Operation({ role: 'write', summary: 'Retry a failed job', answer: retriedSchema })
  async retry(@PathNetwork() network: NetworkModel, @Param('id') id: string): Promise<RetriedView> {
    return { retried: await this.operations.work.retry(network.id, id) };
  }
}
