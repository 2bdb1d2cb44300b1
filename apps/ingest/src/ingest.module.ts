import { Module } from '@nestjs/common';
import { FileHandler } from './file.handler';
import { QualityHandler } from './quality.handler';

/** Files and streams in; epoch blocks, orbits, calibrations and quality figures out. */
@Module({ providers: [FileHandler, QualityHandler] })
export class IngestModule {}
