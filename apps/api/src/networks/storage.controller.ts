import { Body, Controller, Get, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  retentionSchema,
  type RetentionView,
  storageSchema,
  type StorageView,
} from '@groundshift/contracts';
import { StorageOperations } from '@groundshift/operations';
import { type NetworkModel, Store } from '@groundshift/store';
import { PathNetwork } from '../access/request.decorators';
import { Operation } from '../http/operation.decorator';

@ApiTags('Networks')
@Controller('v1/networks/:network')
export class StorageController {
  private readonly storage: StorageOperations;

  constructor(store: Store) {
    this.storage = new StorageOperations(store);
  }

  @Get('storage')
  @Operation({
    role: 'read',
    summary: 'Read how many bytes a network takes up, and its retention',
    answer: storageSchema,
  })
  read(@PathNetwork() network: NetworkModel): Promise<StorageView> {
    return this.storage.read(network);
  }

  @Put('retention')
  @Operation({
    role: 'admin',
    summary: 'Set how long each kind of data is kept',
    description:
      'It is applied within six hours, for good. Current solutions and their provenance always stay.',
  })
  setRetention(
    @PathNetwork() { id }: NetworkModel,
    @Body({ schema: retentionSchema }) retention: RetentionView,
  ): Promise<void> {
    return this.storage.setRetention(id, retention);
  }
}
