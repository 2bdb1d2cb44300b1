import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { notFound } from '@groundshift/diagnostics';
import { Operations } from '@groundshift/operations';
import { type NetworkModel, storableText } from '@groundshift/store';

declare module 'fastify' {
  interface FastifyRequest {
    network?: NetworkModel;
  }
}

/** Finds `{network}` among the caller's own. No handler looks one up, so none can cross tenants. */
@Injectable()
export class NetworkGuard implements CanActivate {
  constructor(private readonly operations: Operations) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const parameters = request.params as Record<string, string>;
    // What PostgreSQL cannot hold names nothing, and must not reach it.
    for (const [name, value] of Object.entries(parameters)) parameters[name] = storableText(value);
    if (!request.caller || !('network' in parameters)) return true;
    request.network = await this.operations.networks.find(
      request.caller.tenantId,
      parameters.network,
    );
    const { networkIds } = request.caller;
    if (!request.network || networkIds?.includes(request.network.id) === false)
      throw notFound('network', parameters.network);
    return true;
  }
}
