import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { ApiClient } from './api-client';
import { Child, freePort } from './child-process';
import { hasProgram } from './prerequisites';
import { startRelay } from './relay';
import { startRestartableDatabase } from './restartable-database';
import { LISTENING, QUICK_SETTINGS, startCommand } from './server';

export type Backend = 'postgres' | 'redis';

export const WORKERS = ['ingest', 'reference-residual', 'rover-correction', 'statistics'];

/** One process that runs them all. */
export const ALL_WORKERS = WORKERS.join('+');

const WATCH_MS = 250;

/** The queue backends that can be tried here. A missing Redis is announced. */
export const availableBackends = (): Backend[] =>
  hasProgram('redis-server') ? ['postgres', 'redis'] : ['postgres'];

export async function startRedis() {
  const port = await freePort();
  // A replica writes a snapshot whatever `--save` says.
  const snapshot = ['--save', '', '--dir', tmpdir(), '--dbfilename', `groundshift-${port}.rdb`];
  const settings = ['--bind', '127.0.0.1', ...snapshot, '--maxmemory-policy', 'noeviction'];
  const launch = async () => {
    const child = new Child('redis-server', ['--port', String(port), ...settings]);
    await child.printed(/Ready to accept/);
    return child;
  };
  const relay = await startRelay(() => port);
  const url = `redis://127.0.0.1:${port}`;
  return {
    url,
    relayedUrl: `redis://127.0.0.1:${relay.port}`,
    port,
    sever: relay.sever,
    async close() {
      await this.child.stop();
      relay.close();
    },
    child: await launch(),
    /** Again, on the same port and empty. */
    async start() {
      this.child = await launch();
    },
    async empty() {
      const client = new Redis(url);
      await client.flushall().finally(() => client.disconnect());
    },
  };
}

/** One process of a cluster, which comes back on the same port. */
class Member {
  process!: Child;
  readonly url: string;

  constructor(
    readonly name: string,
    private readonly port: number,
    private readonly env: object,
  ) {
    this.url = `http://127.0.0.1:${port}`;
    this.start();
  }

  start() {
    const command = this.name === 'api' ? ['api'] : ['worker', ...this.name.split('+')];
    this.process = startCommand([...command, '--port', String(this.port)], this.env);
  }

  ready() {
    const { process, url } = this;
    return this.name === 'api' ? process.printed(LISTENING) : process.answers(`${url}/readyz`);
  }
}

/** `api` and workers as real processes on an external PostgreSQL, and on Redis if asked. */
export async function startCluster(options: {
  backend: Backend;
  env?: object;
  workers?: string[];
  /** Where PostgreSQL keeps its data. */
  folder?: string;
}) {
  const database = await startRestartableDatabase(options.folder);
  const redis = options.backend === 'redis' ? await startRedis() : undefined;
  const key = randomUUID();
  const env = {
    DATABASE_URL: database.url,
    REDIS_URL: redis?.relayedUrl ?? '',
    GROUNDSHIFT_ADMIN_KEY: key,
    ...QUICK_SETTINGS,
    ...options.env,
  };
  const members: Member[] = [];
  /** Starts one more process: `api`, or the names of services joined by `+`. */
  const add = async (name: string) => {
    const member = new Member(name, await freePort(), env);
    members.push(member);
    await member.ready();
    return member;
  };
  /** Pass it to `afterAll` or `onTestFinished`. Resolves to the members' exit statuses. */
  const close = async () => {
    database.thaw();
    for (const { process } of members) process.signal('SIGCONT');
    const statuses = await Promise.all(members.map((member) => member.process.stop()));
    await Promise.all([redis?.close(), database.close()]);
    return statuses;
  };
  /** Rejects with the last words of a member that has died, rather than wait for its work. */
  const unlessOneDies = async <Result>(work: Promise<Result>) => {
    const settled = work.then(() => true);
    while (!(await Promise.race([settled, sleep(WATCH_MS, false)]))) {
      const dead = members.find(({ process }) => !process.isRunning && !process.wasStopped);
      if (dead) throw new Error(`${dead.name} died:\n${dead.process.stderr.slice(-4000)}`);
    }
    return work;
  };
  const [api] = await Promise.all(['api', ...(options.workers ?? WORKERS)].map(add)).catch(
    (error) => close().then(() => Promise.reject(error)),
  );
  return {
    url: api.url,
    client: new ApiClient(api.url, key),
    env,
    members,
    database,
    redis,
    add,
    unlessOneDies,
    close,
  };
}

export type TestCluster = Awaited<ReturnType<typeof startCluster>>;
