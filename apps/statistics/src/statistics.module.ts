import { Module } from '@nestjs/common';
import { SeriesHandler } from './series.handler';

/** Solutions in; origins and repeatability out. */
@Module({ providers: [SeriesHandler] })
export class StatisticsModule {}
