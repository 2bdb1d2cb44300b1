import { Module } from '@nestjs/common';
import { CoordinatesHandler } from './coordinates.handler';
import { LiveWindowHandler } from './live-window.handler';
import { SessionHandler } from './session.handler';

/** The references' epoch blocks and the orbits in; a residual product for each session out. */
@Module({ providers: [CoordinatesHandler, SessionHandler, LiveWindowHandler] })
export class ReferenceResidualModule {}
