import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { AddressGuard } from '@groundshift/outbound';

/** Begins to connect to an address that the guard permits. Failures come when it is read. */
export function openSocket(
  { host, port, tls = false }: { host: string; port: number; tls?: boolean },
  guard: AddressGuard,
): Socket {
  const options = { port, ...guard.connectionOptions(host) };
  if (!tls) return connect(options);
  return connectTls({ ...options, servername: isIP(host) === 0 ? host : undefined });
}
