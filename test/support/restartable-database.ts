import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { startDatabase } from '@groundshift/runtime';
import { freePort } from './child-process';
import { scratchFolder } from './command';

/**
 * An empty PostgreSQL that stands for an operator's own. The embedded server takes a new port at
 * every start, so a relay gives it one address, which refuses connections while it is down.
 */
export async function startRestartableDatabase() {
  const scratch = scratchFolder();
  const start = () => startDatabase({ dataDirectory: scratch.path });
  let server = await start();
  const relay = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port: +new URL(server.url).port, host: '127.0.0.1', noDelay: true });
    pipeline(client, upstream, client, () => undefined);
  });
  const port = await freePort();
  const listen = () => once(relay.listen(port, '127.0.0.1'), 'listening');
  await listen();
  const url = new URL(server.url);
  url.port = String(port);
  return {
    url: url.href,
    /** Without a checkpoint, as in a power cut: the next start recovers from its log. */
    async crash() {
      relay.close();
      const pid = parseInt(readFileSync(join(scratch.path, 'postgres', 'postmaster.pid'), 'utf8'));
      process.kill(pid, 'SIGQUIT');
      await server.stop();
    },
    async recover() {
      server = await start();
      await listen();
    },
    async close() {
      relay.close();
      await server.stop();
      scratch.remove();
    },
  };
}
