import { type IncomingMessage, type OutgoingHttpHeaders, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { InputError } from '@groundshift/diagnostics';
import type { AddressGuard } from './address-guard';

export interface GuardedRequest {
  /** Default: GET. */
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array;
  /** Ends the request, and the reading of its answer. */
  signal: AbortSignal;
}

/** One HTTP request to a permitted address. A redirect is returned like any other answer. */
export function guardedRequest(
  guard: AddressGuard,
  url: URL,
  { body, ...options }: GuardedRequest,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    if (url.protocol !== 'http:' && url.protocol !== 'https:') {
      throw new InputError('invalid-url', `${url.protocol} is not http: or https:`);
    }
    const { lookup } = guard.connectionOptions(url.hostname);
    const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
    // A pooled socket might have been opened under another guard.
    request(url, { ...options, lookup, agent: false }, resolve)
      .on('error', reject)
      .end(body);
  });
}
