import { Module } from '@nestjs/common';
import { SolutionHandler } from './solution.handler';

/** A residual product and the monitors' epoch blocks in; solutions out. */
@Module({ providers: [SolutionHandler] })
export class RoverCorrectionModule {}
