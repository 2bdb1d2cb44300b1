import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import cors from '@fastify/cors';
import etag from '@fastify/etag';
import staticFiles from '@fastify/static';
import { HttpStatus } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { InputError } from '@groundshift/diagnostics';
import { inPackage, SOFTWARE_VERSION } from '@groundshift/runtime';
import { admitByKey } from './access/admission';
import { KeyService } from './access/key.service';
import type { ApiConfiguration } from './api-configuration';
import { ApiModule, type ApiResources } from './api.module';
import { serveOpenApi } from './http/openapi';
import { ProblemError } from './http/problem-error';
import { ProblemFilter, sendProblem } from './http/problem.filter';
import { readBodiesByRoute } from './http/request-body';
import { observeRequests } from './http/request-telemetry';
import { addSecurityHeaders } from './http/security-headers';
import { validationPipe } from './http/validation.pipe';

/** A name of 64 characters, each of four bytes and percent-encoded. */
const LONGEST_PATH_PARAMETER = 768;
/** A connection that is silent for this long in mid-request is given up. */
const SILENCE_LIMIT_MS = 300_000;
const PREFLIGHT_LIFE_S = 600;
const IDLE_SWEEP_MS = 100;

export interface ApiServer {
  url: string;
  /** The operator's key, if this start made it. It cannot be shown again. */
  firstKey?: string;
  /** Takes no new request, and resolves when those in progress are answered. */
  stop(): Promise<void>;
}

async function createApplication(resources: ApiResources): Promise<NestFastifyApplication> {
  const { mapTiles, requestsPerMinute, corsOrigins = [] } = resources.configuration;
  const adapter = new FastifyAdapter({
    connectionTimeout: SILENCE_LIMIT_MS,
    routerOptions: { maxParamLength: LONGEST_PATH_PARAMETER, ignoreTrailingSlash: true },
    // Fastify's own refusal is no RFC 9457 problem, and the database outlives these requests.
    return503OnClosing: false,
    frameworkErrors: ({ message }: Error, request: FastifyRequest, reply: FastifyReply) =>
      sendProblem(new ProblemError(HttpStatus.BAD_REQUEST, 'invalid-url', message), request, reply),
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    ApiModule.using(resources),
    adapter,
    {
      logger: false,
      abortOnError: false,
      bodyParser: false,
    },
  );
  const server = adapter.getInstance();
  observeRequests(server);
  await addSecurityHeaders(server, mapTiles?.url);
  if (corsOrigins.length > 0) {
    // Before the key is checked: a preflight has none, and a page must be able to read a refusal.
    await server.register(cors, {
      origin: corsOrigins.includes('*') ? '*' : corsOrigins,
      methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
      exposedHeaders: ['etag', 'link', 'retry-after', 'content-disposition'],
      maxAge: PREFLIGHT_LIFE_S,
    });
  }
  await admitByKey(server, app.get(KeyService), requestsPerMinute);
  readBodiesByRoute(server);
  await server.register(etag);
  await server.register(staticFiles, { root: inPackage('dist', 'dashboard'), wildcard: false });
  app.useGlobalPipes(validationPipe).useGlobalFilters(new ProblemFilter());
  serveOpenApi(app, SOFTWARE_VERSION);
  return app;
}

async function listen(
  app: NestFastifyApplication,
  { host, port }: ApiConfiguration,
): Promise<string> {
  await app.init();
  try {
    await app.listen(port, host);
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    const cause = code === 'EADDRINUSE' ? 'another program has that port' : code;
    const reason = `cannot listen on ${host}:${port} (${cause}). Choose another --port or --host`;
    throw new InputError('address-unusable', reason);
  }
  const address = app.getHttpServer().address() as AddressInfo;
  return `http://${host.includes(':') ? `[${host}]` : host}:${address.port}`;
}

/** A kept-alive connection that falls idle after the close has begun would hold it up for a minute. */
async function drain(app: NestFastifyApplication): Promise<void> {
  const sweep = setInterval(() => app.getHttpServer().closeIdleConnections(), IDLE_SWEEP_MS);
  await app.close().finally(() => clearInterval(sweep));
}

/** Serves the REST interface and the dashboard. */
export async function startApi(resources: ApiResources): Promise<ApiServer> {
  const app = await createApplication(resources);
  const keys = app.get(KeyService);
  const { adminKey } = resources.configuration;
  try {
    // A configured key works from the first request on. A made one waits until it is sure to be shown.
    if (adminKey !== undefined) await keys.adoptConfiguredKey(adminKey);
    const url = await listen(app, resources.configuration);
    const firstKey = adminKey === undefined ? await keys.makeFirstKey() : undefined;
    return { url, firstKey, stop: () => drain(app) };
  } catch (error) {
    await drain(app);
    throw error;
  }
}
