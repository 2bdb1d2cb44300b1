import { Module } from '@nestjs/common';
import { AddressGuard, Mailer } from '@groundshift/outbound';
import { DeliveryHandler } from './delivery.handler';
import { LiveAlarmsHandler } from './live-alarms.handler';
import { LivePruningRoutine } from './live-pruning.routine';
import { ReminderRoutine } from './reminder.routine';
import { RetentionRoutine } from './retention.routine';
import { SeriesHandler } from './series.handler';
import { SettlementHandler } from './settlement.handler';
import { StreamRoutine } from './stream.routine';
import { SupplyRoutine } from './supply.routine';
import { UpgradeRoutine } from './upgrade.routine';

/** Solutions in; origins, repeatability, analyses, alarms and their notices out. */
@Module({
  providers: [
    SeriesHandler,
    SettlementHandler,
    DeliveryHandler,
    LiveAlarmsHandler,
    SupplyRoutine,
    StreamRoutine,
    LivePruningRoutine,
    ReminderRoutine,
    UpgradeRoutine,
    RetentionRoutine,
    { provide: AddressGuard, useFactory: () => AddressGuard.fromEnvironment() },
    { provide: Mailer, useFactory: () => Mailer.fromEnvironment() },
  ],
})
export class StatisticsModule {}
