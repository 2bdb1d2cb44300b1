import { Body, Controller, Delete, Get, HttpStatus, Patch, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type ChangeNetwork,
  changeNetworkSchema,
  type ChangeSettings,
  changeSettingsSchema,
  type CreateNetwork,
  createNetworkSchema,
  type NetworkOverview,
  networkOverviewSchema,
  type Page,
  pageOf,
  settingsSchema,
  type SettingsView,
  statusSchema,
  type StatusView,
} from '@groundshift/contracts';
import {
  type NetworkChanges,
  Operations,
  settingsChanges,
  settingsView,
} from '@groundshift/operations';
import { hoursOf } from '@groundshift/solutions';
import type { NetworkModel, StoredKey } from '@groundshift/store';
import { Caller, PathNetwork } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { OverviewService } from './overview.service';

function networkChanges({ name, session, simulated, settings }: ChangeNetwork): NetworkChanges {
  const sessionHours = session && hoursOf(session);
  return { name, sessionHours, simulated, settings: settingsChanges(settings) };
}

@ApiTags('Networks')
@Controller('v1/networks')
export class NetworkController {
  constructor(
    private readonly operations: Operations,
    private readonly overviews: OverviewService,
  ) {}

  @Post()
  @Operation({
    role: 'write',
    summary: 'Create a network',
    description: 'Names are per tenant.',
    status: HttpStatus.CREATED,
    answer: networkOverviewSchema,
  })
  async create(
    @Caller() { tenantId }: StoredKey,
    @Body({ schema: createNetworkSchema }) body: CreateNetwork,
  ): Promise<NetworkOverview> {
    const fields = { ...networkChanges(body), name: body.name };
    return this.overviews.of(await this.operations.networks.create(tenantId, fields));
  }

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the networks with their state',
    answer: pageOf(networkOverviewSchema),
  })
  async list(@Caller() { tenantId, networkIds }: StoredKey): Promise<Page<NetworkOverview>> {
    return wholeList(await this.overviews.ofTenant(tenantId, networkIds));
  }

  @Get(':network')
  @Operation({ role: 'read', summary: 'Read a network', answer: networkOverviewSchema })
  read(@PathNetwork() network: NetworkModel): Promise<NetworkOverview> {
    return this.overviews.of(network);
  }

  @Patch(':network')
  @Operation({
    role: 'write',
    summary: 'Change a network',
    description: 'A new session length solves all its data again.',
    answer: networkOverviewSchema,
  })
  async change(
    @PathNetwork() { id }: NetworkModel,
    @Body({ schema: changeNetworkSchema }) body: ChangeNetwork,
  ): Promise<NetworkOverview> {
    return this.overviews.of(await this.operations.networks.change(id, networkChanges(body)));
  }

  @Delete(':network')
  @Operation({ role: 'admin', summary: 'Delete a network with all its files and results' })
  delete(@PathNetwork() { id }: NetworkModel): Promise<void> {
    return this.operations.networks.delete(id);
  }

  @Get(':network/status')
  @Operation({ role: 'read', summary: 'Read how much work is pending', answer: statusSchema })
  status(@PathNetwork() network: NetworkModel): Promise<StatusView> {
    return this.overviews.status(network);
  }

  @Get(':network/settings')
  @Operation({ role: 'read', summary: "Read the solver's settings", answer: settingsSchema })
  settings(@PathNetwork() { settings }: NetworkModel): SettingsView {
    return settingsView(settings);
  }

  @Patch(':network/settings')
  @Operation({
    role: 'write',
    summary: "Change the solver's settings",
    description:
      'They apply to whatever is solved from now on. Reprocess to apply them to the past.',
    answer: settingsSchema,
  })
  async changeSettings(
    @PathNetwork() { id }: NetworkModel,
    @Body({ schema: changeSettingsSchema }) body: ChangeSettings,
  ): Promise<SettingsView> {
    const changed = await this.operations.networks.change(id, { settings: settingsChanges(body) });
    return settingsView(changed.settings);
  }
}
