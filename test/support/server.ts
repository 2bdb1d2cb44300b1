import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { ApiClient } from './api-client';
import { Child } from './child-process';
import { COMMAND, scratchFolder } from './command';

export const LISTENING = /listening on (http\S+)\n/;

/** Tests wait for results, so bursts are taken to be over sooner than in production. */
export const QUICK_SETTINGS = { GROUNDSHIFT_SETTLE_SECONDS: '0.2', GROUNDSHIFT_THREADS: '1' };

export function startCommand(args: string[], env: object) {
  return new Child(process.execPath, [COMMAND, ...args], env);
}

/** A real `groundshift serve` on a free port and a data directory of its own. */
export async function startServer(
  options: { args?: string[]; env?: object; dataDir?: string } = {},
) {
  const scratch = scratchFolder();
  const { args = [], dataDir = join(scratch.path, 'data') } = options;
  const env = { GROUNDSHIFT_ADMIN_KEY: randomUUID(), ...QUICK_SETTINGS, ...options.env };
  const launch = (port: string) =>
    startCommand(['serve', '--port', port, '--data-dir', dataDir, ...args], env);
  const first = launch('0');
  const [, url] = await first.printed(LISTENING);
  const server = {
    url,
    key: env.GROUNDSHIFT_ADMIN_KEY,
    dataDir,
    /** With the operator's key, which acts for the tenant `default`. */
    client: new ApiClient(url, env.GROUNDSHIFT_ADMIN_KEY),
    process: first,
    /** On the same port and data. */
    async restart(signal: NodeJS.Signals = 'SIGTERM') {
      await server.process.stop(signal);
      server.process = launch(new URL(url).port);
      await server.process.printed(LISTENING);
    },
    /** Pass it to `afterAll` or `onTestFinished`. */
    async close() {
      await server.process.stop();
      scratch.remove();
    },
  };
  return server;
}

export type TestServer = Awaited<ReturnType<typeof startServer>>;
