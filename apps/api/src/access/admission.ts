import rateLimit from '@fastify/rate-limit';
import { HttpStatus } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { type Role, ROLES } from '@groundshift/contracts';
import { actingAs } from '@groundshift/operations';
import type { StoredKey } from '@groundshift/store';
import { ProblemError } from '../http/problem-error';
import type { KeyService } from './key.service';

declare module 'fastify' {
  interface FastifyRequest {
    /** The key that a request to `/v1` was admitted with. */
    caller?: StoredKey;
  }
}

const MINUTE_MS = 60_000;
/** A client with a stale key may retry for a while, but guessing gets nowhere. */
const KEYLESS_REQUESTS_PER_MINUTE = 600;

type Limiter = ReturnType<FastifyInstance['createRateLimit']>;

async function count(
  limiter: Limiter,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<void> {
  const limit = await limiter(request);
  if (limit.isAllowed || !limit.isExceeded) return;
  reply.header('retry-after', limit.ttlInSeconds);
  const detail = `Over the limit of ${limit.max} requests a minute. Wait ${limit.ttlInSeconds} s.`;
  throw new ProblemError(HttpStatus.TOO_MANY_REQUESTS, 'too-many-requests', detail);
}

function requireRole({ role }: StoredKey, needed: Role | undefined): void {
  if (needed !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(needed)) return;
  const detail = `This needs the role "${needed}", and the key has "${role}".`;
  throw new ProblemError(HttpStatus.FORBIDDEN, 'role-too-low', detail);
}

function requireInTime({ expiresAt }: StoredKey): void {
  if (!expiresAt || expiresAt > new Date()) return;
  throw new ProblemError(
    HttpStatus.UNAUTHORIZED,
    'key-expired',
    `The key expired at ${expiresAt.toISOString()}.`,
  );
}

/** Outside its networks, a limited key may only ask who it is and which they are. New routes are closed to it. */
function requireWithinLimits({ networkIds }: StoredKey, method: string, route: string): void {
  const isOwnList = ['GET', 'HEAD'].includes(method) && ['/v1/me', '/v1/networks'].includes(route);
  if (networkIds === null || isOwnList || route.startsWith('/v1/networks/:network')) return;
  throw new ProblemError(
    HttpStatus.FORBIDDEN,
    'key-limited',
    'This key is limited to some networks.',
  );
}

/** Checks the key, its rate and its role for every `/v1` route, before any of the body is read. */
export async function admitByKey(
  server: FastifyInstance,
  keys: KeyService,
  requestsPerMinute: number,
): Promise<void> {
  await server.register(rateLimit, { global: false, timeWindow: MINUTE_MS });
  const byAddress = server.createRateLimit({
    max: Math.min(requestsPerMinute, KEYLESS_REQUESTS_PER_MINUTE),
  });
  const byKey = server.createRateLimit({
    max: requestsPerMinute,
    keyGenerator: ({ caller }) => `key ${caller?.id}`,
  });
  server.addHook('onRequest', async (request, reply) => {
    const { url, config } = request.routeOptions;
    if (!url?.startsWith('/v1/')) return;
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    request.caller = secret === undefined ? undefined : await keys.authenticate(secret);
    if (!request.caller) {
      await count(byAddress, request, reply);
      throw secret === undefined
        ? new ProblemError(HttpStatus.UNAUTHORIZED, 'no-key', 'Send "Authorization: Bearer KEY".')
        : new ProblemError(
            HttpStatus.UNAUTHORIZED,
            'invalid-key',
            'The key is unknown or revoked.',
          );
    }
    await count(byKey, request, reply);
    requireInTime(request.caller);
    requireRole(request.caller, config.role);
    requireWithinLimits(request.caller, request.method, url);
    reply.header('cache-control', 'private, no-cache');
  });
  server.addHook('preHandler', ({ caller }, _reply, done) => {
    if (caller) actingAs({ keyId: caller.id, actor: caller.name ?? `key ${caller.id}` }, done);
    else done();
  });
}
