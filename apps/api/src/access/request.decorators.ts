import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { notFound } from '@groundshift/diagnostics';
import { findStation, type NetworkModel, type NetworkStation } from '@groundshift/store';

type RoutedRequest = FastifyRequest<{ Params: Record<string, string> }>;

function requestOf(context: ExecutionContext): RoutedRequest {
  return context.switchToHttp().getRequest();
}

export function requireStation(network: NetworkModel, name: string): NetworkStation {
  const station = findStation(network, name);
  if (!station) throw notFound('station', name);
  return station;
}

/** The `StoredKey` that the request came with. */
export const Caller = createParamDecorator((_: unknown, context) => requestOf(context).caller);

/** The `NetworkModel` of the path's `:network`. It is always one of the caller's tenant. */
export const PathNetwork = createParamDecorator(
  (_: unknown, context) => requestOf(context).network,
);

/** The `NetworkStation` of the path's `:station`, or 404. */
export const PathStation = createParamDecorator((_: unknown, context) => {
  const { network, params } = requestOf(context);
  return requireStation(network as NetworkModel, params.station);
});

/** The path's `:id`. What is no UUID is 404, naming the kind of thing: `@PathId('file')`. */
export const PathId = createParamDecorator((kind: string, context) => {
  const { id } = requestOf(context).params;
  if (!z.guid().safeParse(id).success) throw notFound(kind, id);
  return id.toLowerCase();
});
