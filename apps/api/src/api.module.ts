import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { Store } from '@groundshift/store';
import { Telemetry } from '@groundshift/telemetry';
import { KeyController } from './access/key.controller';
import { KeyRepository } from './access/key.repository';
import { KeyService } from './access/key.service';
import { NetworkGuard } from './access/network.guard';
import { ApiConfiguration } from './api-configuration';
import { HealthController } from './health/health.controller';
import { NetworkListRepository } from './networks/network-list.repository';

/** What the process that hosts the API owns, and lends to it. */
export interface ApiResources {
  configuration: ApiConfiguration;
  store: Store;
  telemetry: Telemetry;
}

@Module({
  controllers: [KeyController, HealthController],
  providers: [
    { provide: APP_GUARD, useClass: NetworkGuard },
    KeyRepository,
    KeyService,
    NetworkListRepository,
  ],
})
export class ApiModule {
  static using({ configuration, store, telemetry }: ApiResources): DynamicModule {
    return {
      module: ApiModule,
      global: true,
      providers: [
        { provide: ApiConfiguration, useValue: configuration },
        { provide: Store, useValue: store },
        { provide: Telemetry, useValue: telemetry },
      ],
      exports: [ApiConfiguration, Store],
    };
  }
}
