import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { StreamSettings } from '@groundshift/contracts';
import type { AddressGuard } from '@groundshift/outbound';

/** Begins to connect to an address that the guard permits. Failures come when it is read. */
export function openSocket(settings: StreamSettings, guard: AddressGuard): Socket {
  const { host, port } = settings;
  const options = { port, ...guard.connectionOptions(host) };
  if (settings.kind === 'tcp' || !settings.tls) return connect(options);
  return connectTls({ ...options, servername: isIP(host) === 0 ? host : undefined });
}
