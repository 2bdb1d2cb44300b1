import { AsyncResource } from 'node:async_hooks';
import { SpanKind, SpanStatusCode, type Span } from '@opentelemetry/api';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { createLogger, recordRequest, startSpan } from '@groundshift/telemetry';

const FIRST_SERVER_ERROR = 500;

const logger = createLogger('api');

function finish(span: Span, route: string, request: FastifyRequest, reply: FastifyReply): void {
  const { method } = request;
  const status = reply.statusCode;
  span.setAttribute('http.response.status_code', status);
  if (status >= FIRST_SERVER_ERROR) span.setStatus({ code: SpanStatusCode.ERROR });
  span.end();
  recordRequest({ method, route, status }, reply.elapsedTime / 1000);
  // Dashboards poll, so reads that succeed would drown everything else.
  const level = method === 'GET' && status < 400 ? 'debug' : 'info';
  const [path] = request.url.split('?');
  const fields = { method, path, status, duration_ms: Math.round(reply.elapsedTime) };
  logger[level]({ ...fields, key_id: request.caller?.id }, 'Request');
}

/** A span, a duration and a log line for each request to `/v1`. */
export function observeRequests(server: FastifyInstance): void {
  server.addHook('onRequest', (request, reply, done) => {
    const route = request.routeOptions.url;
    if (!route?.startsWith('/v1/')) return done();
    const settings = {
      kind: SpanKind.SERVER,
      traceparent: request.headers.traceparent?.toString(),
      attributes: { 'http.request.method': request.method, 'http.route': route },
    };
    startSpan(`${request.method} ${route}`, settings, (span) => {
      reply.raw.once(
        'close',
        AsyncResource.bind(() => finish(span, route, request, reply)),
      );
      done();
    });
  });
}
