import { Body, Controller, Delete, Get, HttpStatus, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  channelSchema,
  type ChannelView,
  deliverySchema,
  type DeliveryView,
  type Page,
  pageOf,
  type WriteChannel,
  writeChannelSchema,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import { AddressGuard } from '@groundshift/outbound';
import { type NetworkModel, shownSettings, Store, type StoredChannel } from '@groundshift/store';
import { PathId, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { deliveryView } from './delivery-view';

/** Even reading needs the role `write`, since a webhook's URL often holds a token. */
@ApiTags('Alarm delivery')
@Controller('v1/networks/:network/channels')
export class ChannelController {
  private readonly guard = AddressGuard.fromEnvironment();

  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({ role: 'write', summary: 'List channels', answer: pageOf(channelSchema) })
  async list(@PathNetwork() network: NetworkModel): Promise<Page<ChannelView>> {
    const channels = await this.store.channels.ofNetwork(network.id);
    return wholeList(await Promise.all(channels.map((channel) => this.view(network, channel))));
  }

  @Post()
  @Operation({
    role: 'write',
    summary: 'Add a webhook or a list of e-mail addresses',
    description: 'Private and loopback addresses are refused unless the operator allows them.',
    status: HttpStatus.CREATED,
    answer: channelSchema,
  })
  create(
    @PathNetwork() network: NetworkModel,
    @Body({ schema: writeChannelSchema }) request: WriteChannel,
  ): Promise<ChannelView> {
    return this.save(network, request);
  }

  @Get(':id')
  @Operation({ role: 'write', summary: 'Read a channel', answer: channelSchema })
  async read(
    @PathNetwork() network: NetworkModel,
    @PathId('channel') id: string,
  ): Promise<ChannelView> {
    return this.view(network, await this.operations.channels.find(network.id, id));
  }

  @Put(':id')
  @Operation({ role: 'write', summary: 'Replace a channel', answer: channelSchema })
  replace(
    @PathNetwork() network: NetworkModel,
    @PathId('channel') id: string,
    @Body({ schema: writeChannelSchema }) request: WriteChannel,
  ): Promise<ChannelView> {
    return this.save(network, request, id);
  }

  @Delete(':id')
  @Operation({ role: 'write', summary: 'Delete a channel with its deliveries' })
  remove(@PathNetwork() network: NetworkModel, @PathId('channel') id: string): Promise<void> {
    return this.operations.channels.remove(network.id, id);
  }

  @Post(':id/test')
  @Operation({
    role: 'write',
    summary: 'Send a test notice',
    description: "It is tried once. The outcome becomes the channel's `last_delivery`.",
    status: HttpStatus.ACCEPTED,
    answer: deliverySchema,
  })
  async test(
    @PathNetwork() network: NetworkModel,
    @PathId('channel') id: string,
  ): Promise<DeliveryView> {
    return deliveryView(await this.operations.channels.test(network.id, id));
  }

  private async save(
    network: NetworkModel,
    request: WriteChannel,
    id?: string,
  ): Promise<ChannelView> {
    if (request.kind === 'webhook') this.guard.checkHost(new URL(request.url).hostname);
    const { secret, ...settings } = { secret: undefined, ...request };
    const saved = await this.operations.channels.save(network.id, { id, settings, secret });
    return {
      ...(await this.view(network, saved)),
      ...(saved.secretIsNew && { secret: saved.secret ?? undefined }),
    };
  }

  private async view(
    network: NetworkModel,
    { id, settings, lost, createdAt }: StoredChannel,
  ): Promise<ChannelView> {
    const last = (await this.store.deliveries.list(network.id, { channelId: id, limit: 1 })).at(0);
    return {
      id,
      ...shownSettings(settings),
      secret_lost: lost.length > 0,
      created_at: createdAt.toISOString(),
      last_delivery: last ? deliveryView(last) : null,
    };
  }
}
