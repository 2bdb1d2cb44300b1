import {
  Body,
  Controller,
  createParamDecorator,
  type ExecutionContext,
  Delete,
  Get,
  HttpStatus,
  Post,
  Put,
} from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import {
  OPERATOR_SOURCE_KINDS,
  type Page,
  pageOf,
  sourceSchema,
  type SourceSettings,
  type SourceView,
  type WriteSource,
  writeSourceSchema,
} from '@groundshift/contracts';
import { Operations } from '@groundshift/operations';
import { AddressGuard } from '@groundshift/outbound';
import { type NetworkModel, Store, type StoredKey } from '@groundshift/store';
import { operatorOnly } from '../access/key.service';
import { Caller, PathId, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import type { PushPorts } from './push-view';
import { sourceView } from './source-view';

const WHO_MAY = "Only the operator's key manages sources of the kinds `folder` and `orbits`.";

/** The name by which the caller reached the API, without the brackets of an IPv6 address. */
const ApiHost = createParamDecorator((_: unknown, context: ExecutionContext) =>
  context
    .switchToHttp()
    .getRequest<FastifyRequest>()
    .hostname.replace(/^\[(.*)\]$/, '$1'),
);

function checkMayManage(caller: StoredKey, { kind }: Pick<SourceSettings, 'kind'>): void {
  if (!caller.operator && OPERATOR_SOURCE_KINDS.includes(kind)) {
    throw operatorOnly(`manages sources of the kind ${kind}`);
  }
}

@ApiTags('Sources')
@Controller('v1/networks/:network/sources')
export class SourceController {
  private readonly guard = AddressGuard.fromEnvironment();

  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List sources with their health',
    answer: pageOf(sourceSchema),
  })
  async list(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @ApiHost() apiHost: string,
  ): Promise<Page<SourceView>> {
    const sources = await this.store.sources.ofNetwork(network.id);
    const ports = await this.pushPorts(apiHost);
    return wholeList(sources.map((source) => sourceView(source, caller, ports)));
  }

  @Post()
  @Operation({
    role: 'write',
    summary: 'Add a watched folder, a stream or a supplier of orbits',
    description: `${WHO_MAY} Private and loopback addresses are refused unless the operator allows them. The answer for a push source gives the address to connect to, and its password if none was given.`,
    status: HttpStatus.CREATED,
    answer: sourceSchema,
  })
  create(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @ApiHost() apiHost: string,
    @Body({ schema: writeSourceSchema }) request: WriteSource,
  ): Promise<SourceView> {
    return this.save(caller, network, apiHost, request);
  }

  @Get(':id')
  @Operation({ role: 'read', summary: 'Read a source with its health', answer: sourceSchema })
  async read(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @ApiHost() apiHost: string,
    @PathId('source') id: string,
  ): Promise<SourceView> {
    const source = await this.operations.sources.find(network.id, id);
    return sourceView(source, caller, await this.pushPorts(apiHost));
  }

  @Put(':id')
  @Operation({
    role: 'write',
    summary: "Replace a source's settings, and start it again",
    description: WHO_MAY,
    answer: sourceSchema,
  })
  replace(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @ApiHost() apiHost: string,
    @PathId('source') id: string,
    @Body({ schema: writeSourceSchema }) request: WriteSource,
  ): Promise<SourceView> {
    return this.save(caller, network, apiHost, request, id);
  }

  @Delete(':id')
  @Operation({ role: 'write', summary: 'Delete a source, but not its data', description: WHO_MAY })
  async remove(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @PathId('source') id: string,
  ): Promise<void> {
    checkMayManage(caller, (await this.operations.sources.find(network.id, id)).settings);
    await this.operations.sources.remove(network.id, id);
  }

  private async save(
    caller: StoredKey,
    network: NetworkModel,
    apiHost: string,
    request: WriteSource,
    id?: string,
  ): Promise<SourceView> {
    checkMayManage(caller, request);
    if ('host' in request) this.guard.checkHost(request.host);
    if ('url' in request && request.url) this.guard.checkHost(new URL(request.url).hostname);
    const source = await this.operations.sources.save(network.id, request, id);
    return sourceView(source, caller, await this.pushPorts(apiHost));
  }

  private async pushPorts(apiHost: string): Promise<PushPorts> {
    return { casters: await this.store.casters.all(), apiHost };
  }
}
