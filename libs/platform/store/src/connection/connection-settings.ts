import type pg from 'pg';

const CONNECT_TIMEOUT_MS = 30_000;
/** The system's own default lets two hours pass before it notices a server that has vanished. */
const KEEP_ALIVE_AFTER_MS = 10_000;

export function connectionSettings(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_AFTER_MS,
  };
}

export function poolSettings(url: string, connections: number): pg.PoolConfig {
  return {
    ...connectionSettings(url),
    max: connections,
    // Unheard, the loss of a connection in use would end the process. Its next query reports it.
    onConnect: (client) => void client.on('error', () => undefined),
  };
}
