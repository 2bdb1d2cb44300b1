import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDatabase } from '@groundshift/runtime';
import { scratchFolder } from './command';
import { startRelay } from './relay';

/** An empty PostgreSQL that stands for an operator's own, behind a relay. It lies in `folder`, if one is given. */
export async function startRestartableDatabase(folder?: string) {
  const scratch = scratchFolder();
  const dataDirectory = folder ?? scratch.path;
  const start = () => startDatabase({ dataDirectory });
  let server = await start();
  const relay = await startRelay(() => +new URL(server.url).port);
  const url = new URL(server.url);
  url.port = String(relay.port);
  const pid = () =>
    parseInt(readFileSync(join(dataDirectory, 'postgres', 'postmaster.pid'), 'utf8'));
  let frozen: number[] = [];
  const signal = (name: NodeJS.Signals) => (one: number) => {
    try {
      process.kill(one, name);
    } catch {
      // That connection has just ended.
    }
  };
  const thaw = () => frozen.splice(0).forEach(signal('SIGCONT'));
  return {
    url: url.href,
    /** Past the relay, for a test's own look into it. */
    get directUrl() {
      return server.url;
    },
    sever: relay.sever,
    /** The server and each of its connections, as when its machine hangs. */
    freeze() {
      process.kill(pid(), 'SIGSTOP');
      const children = readFileSync(`/proc/${pid()}/task/${pid()}/children`, 'utf8');
      frozen = [pid(), ...children.split(' ').filter(Boolean).map(Number)];
      frozen.forEach(signal('SIGSTOP'));
    },
    thaw,
    /** Without a checkpoint, as in a power cut: the next start recovers from its log. */
    async crash() {
      relay.refuse();
      process.kill(pid(), 'SIGQUIT');
      await server.stop();
    },
    async recover() {
      server = await start();
      await relay.listen();
    },
    async close() {
      thaw();
      relay.close();
      await server.stop();
      scratch.remove();
    },
  };
}
