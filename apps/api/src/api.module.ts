import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { type Platform, platformModule } from '@groundshift/jobs';
import { Operations } from '@groundshift/operations';
import { Telemetry } from '@groundshift/telemetry';
import { AuditController } from './access/audit.controller';
import { KeyController } from './access/key.controller';
import { KeyService } from './access/key.service';
import { NetworkGuard } from './access/network.guard';
import { AlarmController } from './alarms/alarm.controller';
import { AnalysisController } from './alarms/analysis.controller';
import { ChannelController } from './alarms/channel.controller';
import { DeliveryController } from './alarms/delivery.controller';
import { RuleController } from './alarms/rule.controller';
import { TenantAlarmController } from './alarms/tenant-alarm.controller';
import { ApiConfiguration } from './api-configuration';
import { FileController } from './files/file.controller';
import { FileService } from './files/file.service';
import { HealthController } from './health/health.controller';
import { EventController } from './live/event.controller';
import { EventService } from './live/event.service';
import { LiveController } from './live/live.controller';
import { NetworkController } from './networks/network.controller';
import { OverviewService } from './networks/overview.service';
import { StorageController } from './networks/storage.controller';
import { ProductController } from './products/product.controller';
import { ProductService } from './products/product.service';
import { QualityController } from './quality/quality.controller';
import { QualityService } from './quality/quality.service';
import { ResultController } from './results/result.controller';
import { EpochController } from './series/epoch.controller';
import { NetworkSeriesController } from './series/network-series.controller';
import { RevisionService } from './series/revision.service';
import { SeriesController } from './series/series.controller';
import { SeriesService } from './series/series.service';
import { LoadController } from './site/load.controller';
import { SiteController } from './site/site.controller';
import { SourceController } from './sources/source.controller';
import { HistoryController } from './stations/history.controller';
import { PairController } from './stations/pair.controller';
import { StationController } from './stations/station.controller';
import { StationService } from './stations/station.service';
import { WarningController } from './warnings/warning.controller';
import { FailedJobController } from './work/failed-job.controller';
import { ReprocessingController } from './work/reprocessing.controller';

/** What the process that hosts the API owns, and lends to it. */
export interface ApiResources {
  configuration: ApiConfiguration;
  platform: Platform;
  telemetry: Telemetry;
}

@Module({
  controllers: [
    NetworkController,
    StationController,
    HistoryController,
    StorageController,
    PairController,
    FileController,
    SourceController,
    SeriesController,
    EpochController,
    LiveController,
    EventController,
    ResultController,
    QualityController,
    WarningController,
    ProductController,
    ReprocessingController,
    FailedJobController,
    AnalysisController,
    RuleController,
    AlarmController,
    TenantAlarmController,
    NetworkSeriesController,
    SiteController,
    LoadController,
    ChannelController,
    DeliveryController,
    KeyController,
    AuditController,
    HealthController,
  ],
  providers: [
    { provide: APP_GUARD, useClass: NetworkGuard },
    KeyService,
    EventService,

    OverviewService,
    StationService,
    FileService,
    SeriesService,
    RevisionService,
    QualityService,
    ProductService,
  ],
})
export class ApiModule {
  static using({ configuration, platform, telemetry }: ApiResources): DynamicModule {
    return {
      module: ApiModule,
      global: true,
      imports: [platformModule(platform)],
      providers: [
        { provide: ApiConfiguration, useValue: configuration },
        { provide: Operations, useValue: new Operations(platform) },
        { provide: Telemetry, useValue: telemetry },
      ],
      exports: [ApiConfiguration, Operations],
    };
  }
}
