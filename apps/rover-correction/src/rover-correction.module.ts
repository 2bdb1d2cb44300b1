import { Module } from '@nestjs/common';
import { LivePositionsHandler } from './live-positions.handler';
import { SolutionHandler } from './solution.handler';

/** A residual product and the monitors' epoch blocks in; solutions out. */
@Module({ providers: [SolutionHandler, LivePositionsHandler] })
export class RoverCorrectionModule {}
