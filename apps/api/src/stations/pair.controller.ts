import { Body, Controller, Delete, Get, HttpStatus, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type CreatePair,
  createPairSchema,
  type Page,
  pageOf,
  pairSchema,
  type PairView,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import type { NetworkModel } from '@groundshift/store';
import { PathNetwork, requireStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';

@ApiTags('Pairs')
@Controller('v1/networks/:network/pairs')
export class PairController {
  constructor(private readonly operations: Operations) {}

  @Post()
  @Operation({
    role: 'write',
    summary: 'Start the series of the baseline from one monitor to another',
    description: 'Its past sessions are solved too. A pair that exists is left as it is.',
    status: HttpStatus.CREATED,
    answer: pairSchema,
  })
  async create(
    @PathNetwork() network: NetworkModel,
    @Body({ schema: createPairSchema }) body: CreatePair,
  ): Promise<PairView> {
    const [first, second] = [body.first, body.second].map((id) => requireStation(network, id).name);
    await this.operations.stations.addPair(network.id, first, second);
    return { first, second };
  }

  @Get()
  @Operation({ role: 'read', summary: 'List the pairs', answer: pageOf(pairSchema) })
  list(@PathNetwork() { pairs }: NetworkModel): Page<PairView> {
    return wholeList(
      pairs.map(({ first, second }) => ({ first: first.name, second: second.name })),
    );
  }

  @Delete(':first/:second')
  @Operation({
    role: 'write',
    summary: 'Retire a pair',
    description: 'Its solutions are kept, and come back when it is added again.',
  })
  delete(
    @PathNetwork() { id }: NetworkModel,
    @Param('first') first: string,
    @Param('second') second: string,
  ): Promise<void> {
    return this.operations.stations.removePair(id, first, second);
  }
}
