import { type DynamicModule, Module } from '@nestjs/common';
import { CasterSettings } from './push/caster-settings';
import { SourceSupervisor } from './source-supervisor';

/** Watched folders, streams and suppliers of orbits. Only processes that stay running load it. */
@Module({ providers: [SourceSupervisor] })
export class SourceModule {
  static using(caster: CasterSettings): DynamicModule {
    return { module: SourceModule, providers: [{ provide: CasterSettings, useValue: caster }] };
  }
}
