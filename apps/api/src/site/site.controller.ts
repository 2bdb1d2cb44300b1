import { Body, Controller, Delete, Get, Param, Patch, Put, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  type ChangeSite,
  changeSiteSchema,
  groupNameSchema,
  groupSchema,
  type GroupView,
  type Page,
  pageOf,
  type PlanQuery,
  planQuerySchema,
  siteSchema,
  type SiteView,
  type WriteGroup,
  writeGroupSchema,
} from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { Operations } from '@groundshift/operations';
import {
  detailsOf,
  type NetworkModel,
  type SiteDescription,
  type StationGroup,
  Store,
} from '@groundshift/store';
import { PathNetwork, requireStation } from '../access/request.decorators';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { type BodyStream, RawBody } from '../http/request-body';

const MAX_PLAN_BYTES = 16 * 2 ** 20;
const IMAGE_TYPES = ['image/png', 'image/jpeg', 'image/webp'];

export function siteView({ timeZone, plan }: SiteDescription): SiteView {
  return {
    time_zone: timeZone,
    plan: plan && { media_type: plan.mediaType, sha256: plan.sha256, anchors: plan.anchors },
  };
}

function groupView(network: NetworkModel, site: SiteDescription, group: StationGroup): GroupView {
  const names = network.stations.map(({ name }) => name);
  return { ...group, stations: names.filter((name) => detailsOf(site, name).group === group.name) };
}

@ApiTags('Site')
@Controller('v1/networks/:network')
export class SiteController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get('site')
  @Operation({
    role: 'read',
    summary: "Read the site's time zone and how its plan is placed",
    answer: siteSchema,
  })
  async read(@PathNetwork() { id }: NetworkModel): Promise<SiteView> {
    return siteView(await this.store.sites.of(id));
  }

  @Patch('site')
  @Operation({ role: 'write', summary: "Set the site's time zone", answer: siteSchema })
  async change(
    @PathNetwork() { id }: NetworkModel,
    @Body({ schema: changeSiteSchema }) body: ChangeSite,
  ): Promise<SiteView> {
    return siteView(await this.operations.sites.setTimeZone(id, body.time_zone));
  }

  @Put('site/plan')
  @Operation({
    role: 'write',
    summary: 'Store a site plan as the background of the map',
    description: 'Two places with their pixels give its position, scale and rotation.',
    uploads: IMAGE_TYPES,
    answer: siteSchema,
  })
  async putPlan(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: planQuerySchema }) { first, second }: PlanQuery,
    @RawBody() body: BodyStream,
  ): Promise<SiteView> {
    const image = await body.bytes(MAX_PLAN_BYTES);
    return siteView(await this.operations.sites.putPlan(id, { image, anchors: [first, second] }));
  }

  @Get('site/plan')
  @Operation({ role: 'read', summary: "Download the site plan's image", downloads: IMAGE_TYPES })
  async plan(
    @PathNetwork() { id, name }: NetworkModel,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Buffer> {
    const [{ plan }, image] = [await this.store.sites.of(id), await this.store.sites.planImage(id)];
    if (!plan || !image) throw notFound('plan', name);
    reply.type(plan.mediaType);
    return Buffer.from(image);
  }

  @Delete('site/plan')
  @Operation({ role: 'write', summary: 'Delete the site plan' })
  async removePlan(@PathNetwork() { id }: NetworkModel): Promise<void> {
    await this.operations.sites.putPlan(id, null);
  }

  @Get('groups')
  @Operation({ role: 'read', summary: 'List the groups of stations', answer: pageOf(groupSchema) })
  async groups(@PathNetwork() network: NetworkModel): Promise<Page<GroupView>> {
    const site = await this.store.sites.of(network.id);
    const groups = site.groups.toSorted((a, b) => a.name.localeCompare(b.name));
    return wholeList(groups.map((group) => groupView(network, site, group)));
  }

  @Put('groups/:group')
  @Operation({
    role: 'write',
    summary: 'Make or replace a group, with its axis',
    answer: groupSchema,
  })
  async putGroup(
    @PathNetwork() network: NetworkModel,
    @Param('group', { schema: groupNameSchema }) name: string,
    @Body({ schema: writeGroupSchema }) { stations, ...fields }: WriteGroup,
  ): Promise<GroupView> {
    const members = stations?.map((id) => requireStation(network, id).name);
    const group = { name, ...fields };
    return groupView(
      network,
      await this.operations.sites.putGroup(network.id, group, members),
      group,
    );
  }

  @Delete('groups/:group')
  @Operation({ role: 'write', summary: 'Delete a group; its stations stay' })
  removeGroup(@PathNetwork() { id }: NetworkModel, @Param('group') name: string): Promise<void> {
    return this.operations.sites.removeGroup(id, name);
  }
}
