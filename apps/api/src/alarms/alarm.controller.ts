import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import {
  type Acknowledge,
  acknowledgeSchema,
  alarmHistorySchema,
  type AlarmHistoryView,
  type AlarmsQuery,
  alarmsQuerySchema,
  type AlarmView,
  listedAlarmSchema,
  type Page,
  pageOf,
} from '@groundshift/contracts';
import { notFound } from '@groundshift/diagnostics';
import { Operations } from '@groundshift/operations';
import { type NetworkModel, Store, type StoredKey, toAlarm } from '@groundshift/store';
import { Caller, PathId, PathNetwork } from '../access/request.decorators';
import { decodeCursor, toPage } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { deliveryView } from './delivery-view';

export const alarmCursorSchema = z.tuple([z.iso.datetime().startsWith('2'), z.guid()]);

@ApiTags('Alarms')
@Controller('v1/networks/:network/alarms')
export class AlarmController {
  constructor(
    private readonly store: Store,
    private readonly operations: Operations,
  ) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List alarms, newest first',
    answer: pageOf(listedAlarmSchema),
  })
  async list(
    @PathNetwork() network: NetworkModel,
    @Query({ schema: alarmsQuerySchema }) { cursor, limit, ...filter }: AlarmsQuery,
  ): Promise<Page<AlarmView>> {
    const after = decodeCursor(cursor, alarmCursorSchema);
    const alarms = await this.store.alarms.list(network.id, { ...filter, after, limit: limit + 1 });
    return toPage(alarms, limit, ({ openedAt, id }) => [openedAt, id], toAlarm);
  }

  @Get(':id')
  @Operation({
    role: 'read',
    summary: 'Read an alarm with its history and deliveries',
    answer: alarmHistorySchema,
  })
  async read(
    @PathNetwork() network: NetworkModel,
    @PathId('alarm') id: string,
  ): Promise<AlarmHistoryView> {
    const alarm = (await this.store.alarms.list(network.id, { id })).at(0);
    if (!alarm) throw notFound('alarm', id);
    const deliveries = await this.store.deliveries.list(network.id, { alarmId: id });
    return {
      ...toAlarm(alarm),
      events: await this.store.alarms.events(id),
      deliveries: deliveries.map(deliveryView),
    };
  }

  @Post(':id/acknowledge')
  @Operation({
    role: 'write',
    summary: 'Acknowledge an alarm',
    description: 'It stays active until its condition ends, and opens again if its level rises.',
    answer: alarmHistorySchema,
  })
  async acknowledge(
    @PathNetwork() network: NetworkModel,
    @PathId('alarm') id: string,
    @Caller() caller: StoredKey,
    @Body({ schema: acknowledgeSchema })
    { note = '', by = caller.name ?? `key ${caller.id}` }: Acknowledge,
  ): Promise<AlarmHistoryView> {
    await this.operations.alarms.acknowledge(network.id, id, { note, by });
    return this.read(network, id);
  }
}
