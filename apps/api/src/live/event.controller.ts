import { Readable } from 'node:stream';
import { Controller, Get, HttpStatus, Query, Req, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { eventIdSchema, type EventsQuery, eventsQuerySchema } from '@groundshift/contracts';
import type { NetworkModel, StoredKey } from '@groundshift/store';
import { Caller, PathNetwork } from '../access/request.decorators';
import { Operation } from '../http/operation.decorator';
import { ProblemError } from '../http/problem-error';
import { EventService } from './event.service';

const EVENT_STREAM = 'text/event-stream';

function lastEventIdOf({ headers }: FastifyRequest): bigint | undefined {
  if (!headers['last-event-id']) return undefined;
  const { data, error } = eventIdSchema.safeParse(headers['last-event-id']);
  if (!error) return data;
  throw new ProblemError(
    HttpStatus.BAD_REQUEST,
    'invalid-event-id',
    `Last-Event-ID: ${error.issues[0].message}.`,
  );
}

@ApiTags('Live')
@Controller('v1/networks/:network/events')
export class EventController {
  constructor(private readonly events: EventService) {}

  @Get()
  @Operation({
    role: 'read',
    summary: 'Follow solutions, live epochs, movements and alarms as server-sent events',
    description:
      'It begins with what happens next, or after the event that `Last-Event-ID` names. Events are kept for a day; if some are gone, `gap` comes first.',
    downloads: [EVENT_STREAM],
  })
  async follow(
    @Caller() caller: StoredKey,
    @PathNetwork() network: NetworkModel,
    @Query({ schema: eventsQuerySchema }) query: EventsQuery,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Readable> {
    const leaving = new AbortController();
    reply.raw.once('close', () => leaving.abort());
    const after = lastEventIdOf(request) ?? query.last_event_id;
    const text = await this.events.follow({
      caller,
      network,
      after,
      types: query.types,
      signal: leaving.signal,
    });
    // Proxies must pass each event on at once.
    reply
      .type(EVENT_STREAM)
      .header('cache-control', 'no-store, no-transform')
      .header('x-accel-buffering', 'no');
    return Readable.from(text, { objectMode: false });
  }
}
