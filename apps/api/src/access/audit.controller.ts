import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  auditEntrySchema,
  type AuditEntryView,
  type AuditQuery,
  auditQuerySchema,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { type AuditEntry, type NetworkModel, Store, type StoredKey } from '@groundshift/store';
import { decodeCursor, toPage } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { Caller, PathNetwork } from './request.decorators';

function entryView({
  id,
  at,
  keyId,
  actor,
  network,
  object,
  name,
  action,
  changes,
}: AuditEntry): AuditEntryView {
  return {
    id,
    at: at.toISOString(),
    key_id: keyId,
    actor,
    network,
    object,
    name,
    action,
    changes,
  } as AuditEntryView;
}

@ApiTags('Audit log')
@Controller('v1')
export class AuditController {
  constructor(private readonly store: Store) {}

  @Get('audit')
  @Operation({
    role: 'admin',
    summary: "List the changes to the tenant's keys and networks, newest first",
    description: 'Those of deleted networks included.',
    answer: pageOf(auditEntrySchema),
  })
  ofTenant(
    @Caller() { tenantId }: StoredKey,
    @Query({ schema: auditQuerySchema }) query: AuditQuery,
  ): Promise<Page<AuditEntryView>> {
    return this.page({ tenantId }, query);
  }

  @Get('networks/:network/audit')
  @Operation({
    role: 'write',
    summary: 'List the changes to a network, newest first',
    answer: pageOf(auditEntrySchema),
  })
  ofNetwork(
    @PathNetwork() { id }: NetworkModel,
    @Query({ schema: auditQuerySchema }) query: AuditQuery,
  ): Promise<Page<AuditEntryView>> {
    return this.page({ networkId: id }, query);
  }

  private async page(
    place: { tenantId?: string; networkId?: string },
    { object, cursor, limit }: AuditQuery,
  ): Promise<Page<AuditEntryView>> {
    const entries = await this.store.audit.list({
      ...place,
      object,
      before: decodeCursor(cursor, z.int()),
      most: limit + 1,
    });
    return toPage(entries, limit, ({ id }) => id, entryView);
  }
}
