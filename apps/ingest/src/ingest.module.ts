import { Module } from '@nestjs/common';
import { FileHandler } from './file.handler';
import { QualityHandler } from './quality.handler';
import { ArchiveHandler } from './sources/archiving/archive.handler';
import { SealHandler } from './sources/sealing/seal.handler';

/** Files and streams in; epoch blocks, orbits, calibrations and quality figures out. */
@Module({ providers: [FileHandler, QualityHandler, SealHandler, ArchiveHandler] })
export class IngestModule {}
