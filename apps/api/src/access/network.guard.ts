import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type NetworkModel, storableText, Store } from '@groundshift/store';
import { notFound } from '../http/problem-error';
import { NetworkListRepository } from '../networks/network-list.repository';

declare module 'fastify' {
  interface FastifyRequest {
    network?: NetworkModel;
  }
}

/** Finds `{network}` among the caller's own. No handler looks one up, so none can cross tenants. */
@Injectable()
export class NetworkGuard implements CanActivate {
  constructor(
    private readonly networks: NetworkListRepository,
    private readonly store: Store,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const parameters = request.params as Record<string, string>;
    // What PostgreSQL cannot hold names nothing, and must not reach it.
    for (const [name, value] of Object.entries(parameters)) parameters[name] = storableText(value);
    if (!request.caller || !('network' in parameters)) return true;
    const id = await this.networks.idOf(request.caller.tenantId, parameters.network);
    request.network = id === undefined ? undefined : await this.store.networks.model(id);
    if (!request.network) throw notFound('network', parameters.network);
    return true;
  }
}
