import { Module } from '@nestjs/common';
import { SourceSupervisor } from './source-supervisor';

/** Watched folders, streams and suppliers of orbits. Only processes that stay running load it. */
@Module({ providers: [SourceSupervisor] })
export class SourceModule {}
