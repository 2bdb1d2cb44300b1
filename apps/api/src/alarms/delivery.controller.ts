import { Controller, Get, HttpStatus, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type DeliveriesQuery,
  deliveriesQuerySchema,
  deliverySchema,
  type DeliveryView,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import { type NetworkModel, Store } from '@groundshift/store';
import { PathId, PathNetwork } from '../access/request.decorators';
import { decodeCursor, toPage } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { deliveryView } from './delivery-view';

const rankSchema = z.string().regex(/^\d{1,18}$/);

@ApiTags('Alarm delivery')
@Controller('v1/networks/:network/deliveries')
export class DeliveryController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List deliveries, newest first',
    answer: pageOf(deliverySchema),
  })
  async list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: deliveriesQuerySchema }) { state, channel, cursor, limit }: DeliveriesQuery,
  ): Promise<Page<DeliveryView>> {
    const filter = {
      state,
      channelId: channel,
      beforeRank: decodeCursor(cursor, rankSchema),
      limit: limit + 1,
    };
    return toPage(
      await this.store.deliveries.list(network.id, filter),
      limit,
      ({ rank }) => rank,
      deliveryView,
    );
  }

  @Post(':id/retry')
  @Operation({
    role: 'write',
    summary: 'Try an undelivered notice again now',
    status: HttpStatus.ACCEPTED,
    answer: deliverySchema,
  })
  async retry(
    @PathNetwork() network: NetworkModel,
    @PathId('delivery') id: string,
  ): Promise<DeliveryView> {
    return deliveryView(await this.operations.channels.retry(network.id, id));
  }
}
