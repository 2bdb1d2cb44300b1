import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import {
  type AlarmsQuery,
  alarmsQuerySchema,
  type Page,
  pageOf,
  tenantAlarmSchema,
  type TenantAlarmView,
} from '@groundshift/contracts';
import { Store, type StoredKey, toAlarm } from '@groundshift/store';
import { Caller } from '../access/request.decorators';
import { decodeCursor, toPage } from '../http/cursor';
import { Operation } from '../http/operation.decorator';
import { alarmCursorSchema } from './alarm.controller';

@ApiTags('Alarms')
@Controller('v1/alarms')
export class TenantAlarmController {
  constructor(private readonly store: Store) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'List the alarms of all networks, newest first',
    answer: pageOf(tenantAlarmSchema),
  })
  async list(
    @Caller() { tenantId }: StoredKey,
    @Query({ schema: alarmsQuerySchema }) { cursor, limit, ...filter }: AlarmsQuery,
  ): Promise<Page<TenantAlarmView>> {
    const after = decodeCursor(cursor, alarmCursorSchema);
    const alarms = await this.store.alarms.ofTenant(tenantId, {
      ...filter,
      after,
      limit: limit + 1,
    });
    return toPage(
      alarms,
      limit,
      ({ openedAt, id }) => [openedAt, id],
      (alarm) => ({ network: alarm.network, ...toAlarm(alarm) }),
    );
  }
}
