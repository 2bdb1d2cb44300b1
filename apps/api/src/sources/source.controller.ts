import { Body, Controller, Delete, Get, HttpStatus, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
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
import { type NetworkModel, Store } from '@groundshift/store';
import type { StoredKey } from '../access/key.repository';
import { operatorOnly } from '../access/key.service';
import { Caller, PathId, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { sourceView } from './source-view';

const WHO_MAY = "Only the operator's key manages sources of the kinds `folder` and `orbits`.";

function checkMayManage(caller: StoredKey, { kind }: SourceSettings): void {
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
  ): Promise<Page<SourceView>> {
    const sources = await this.store.sources.ofNetwork(network.id);
    return wholeList(sources.map((source) => sourceView(source, caller)));
  }

  @Post()
  @Operation({
    role: 'write',
    summary: 'Add a watched folder, a stream or a supplier of orbits',
    description: `${WHO_MAY} Private and loopback addresses are refused unless the operator allows them.`,
    status: HttpStatus.CREATED,
    answer: sourceSchema,
  })
  create(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @Body({ schema: writeSourceSchema }) request: WriteSource,
  ): Promise<SourceView> {
    return this.save(caller, network, request);
  }

  @Get(':id')
  @Operation({ role: 'read', summary: 'Read a source with its health', answer: sourceSchema })
  async read(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @PathId('source') id: string,
  ): Promise<SourceView> {
    return sourceView(await this.operations.sources.find(network.id, id), caller);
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
    @PathId('source') id: string,
    @Body({ schema: writeSourceSchema }) request: WriteSource,
  ): Promise<SourceView> {
    return this.save(caller, network, request, id);
  }

  @Delete(':id')
  @Operation({ role: 'write', summary: 'Delete a source, but not its data', description: WHO_MAY })
  async remove(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @PathId('source') id: string,
  ): Promise<void> {
    checkMayManage(caller, (await this.operations.sources.find(network.id, id)).settings);
    await this.store.sources.remove(id);
  }

  private async save(
    caller: StoredKey,
    network: NetworkModel,
    request: WriteSource,
    id?: string,
  ): Promise<SourceView> {
    checkMayManage(caller, request);
    if ('host' in request) this.guard.checkHost(request.host);
    if ('url' in request) this.guard.checkHost(new URL(request.url).hostname);
    return sourceView(await this.operations.sources.save(network.id, request, id), caller);
  }
}
