import { Body, Controller, Delete, Get, HttpStatus, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type CreatedKey,
  createdKeySchema,
  type CreateKey,
  createKeySchema,
  type Identity,
  identitySchema,
  keySchema,
  type KeyView,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import type { StoredKey } from '@groundshift/store';
import { ApiConfiguration } from '../api-configuration';
import { wholeList } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { KeyService } from './key.service';
import { Caller, PathId } from './request.decorators';

@ApiTags('Keys')
@Controller('v1')
export class KeyController {
  constructor(
    private readonly keys: KeyService,
    private readonly configuration: ApiConfiguration,
  ) {}

  @Get('me')
  @Operation({ role: 'read', summary: "Read the caller's tenant and role", answer: identitySchema })
  identity(@Caller() { id, tenant, role, operator, expiresAt, networkIds }: StoredKey): Identity {
    const limits = {
      expires_at: expiresAt?.toISOString() ?? null,
      all_networks: networkIds === null,
    };
    const server = { version: SOFTWARE_VERSION, map_tiles: this.configuration.mapTiles ?? null };
    return { key_id: id, tenant, role, operator, ...limits, ...server };
  }

  @Post('keys')
  @Operation({
    role: 'admin',
    summary: 'Make a key',
    description: "Only the operator's key makes keys for other tenants.",
    status: HttpStatus.CREATED,
    answer: createdKeySchema,
  })
  create(
    @Caller() caller: StoredKey,
    @Body({ schema: createKeySchema }) request: CreateKey,
  ): Promise<CreatedKey> {
    return this.keys.create(caller, request);
  }

  @Get('keys')
  @Operation({
    role: 'admin',
    summary: 'List keys',
    description: "Those of the caller's tenant; for the operator, of all tenants.",
    answer: pageOf(keySchema),
  })
  async list(@Caller() caller: StoredKey): Promise<Page<KeyView>> {
    return wholeList(await this.keys.list(caller));
  }

  @Delete('keys/:id')
  @Operation({ role: 'admin', summary: 'Revoke a key' })
  revoke(@Caller() caller: StoredKey, @PathId('key') id: string): Promise<void> {
    return this.keys.revoke(caller, id);
  }
}
