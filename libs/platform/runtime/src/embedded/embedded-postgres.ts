import * as fs from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { InputError } from '@groundshift/diagnostics';
import { serverBinaries } from './binaries';
import {
  connectionUrl,
  initialiseCluster,
  isInitialised,
  lockHolder,
  removeStaleLock,
} from './cluster';
import { giveToServer } from './server-account';
import { runSupervised } from './supervised-program';

export interface DatabaseServer {
  url: string;
  /** Whether this process started it, so that no job of an earlier run can still be alive. */
  startedHere: boolean;
  stop(): Promise<void>;
}

const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'max_connections=200',
  'jit=off',
  'io_method=sync',
  'max_logical_replication_workers=0',
  'log_min_messages=fatal',
];
const THROWAWAY_SETTINGS = [
  'fsync=off',
  'synchronous_commit=off',
  'full_page_writes=off',
  'wal_level=minimal',
  'max_wal_senders=0',
  'wal_init_zero=off',
];

/** The process that starts a server holds this lock in it for as long as it lives. */
const OWNER_LOCK = 72_707_370;
/** A new owner takes its lock within moments of the server's start. */
const OWNER_GRACE_MS = 1000;
const CONNECT_POLL_MS = 10;
const RETRY_PAUSE_MS = 250;
const RESTART_PAUSE_MS = 2000;
/** How long a killed run's server may take to let go of the cluster. */
const RELEASE_WAIT_MS = 30_000;
const BUSY_CLUSTER = /already exists|still in use|could not bind|could not create any TCP/;

async function freePort(): Promise<number> {
  const probe = createServer();
  await new Promise<void>((resolve, reject) => {
    probe.once('error', reject).listen(0, '127.0.0.1', resolve);
  });
  const { port } = probe.address() as AddressInfo;
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

async function tryConnect(url: string): Promise<pg.Client | undefined> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 5000 });
  // The server may stop first, which ends this idle connection with an error of no consequence.
  client.on('error', () => undefined);
  return client.connect().then(
    () => client,
    () => undefined,
  );
}

async function hasOwner(client: pg.Client): Promise<boolean> {
  const locks = await client.query(
    `SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND objid = ${OWNER_LOCK}`,
  );
  return locks.rows.length > 0;
}

/** The server of another live Groundshift on this cluster. One whose owner has died is stopped. */
async function attach(cluster: string): Promise<DatabaseServer | undefined> {
  const holder = lockHolder(cluster);
  if (!holder?.port) return undefined;
  const url = connectionUrl(cluster, holder.port);
  const client = await tryConnect(url);
  if (!client) return undefined;
  try {
    if ((await hasOwner(client)) || (await sleep(OWNER_GRACE_MS).then(() => hasOwner(client)))) {
      return { url, startedHere: false, stop: () => Promise.resolve() };
    }
    process.kill(holder.pid, 'SIGINT');
  } catch {
    // It stopped by itself meanwhile.
  } finally {
    await client.end();
  }
  return undefined;
}

function makeScratch(): string {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'groundshift-'));
  giveToServer(scratch);
  return scratch;
}

/** A server that this process started. */
interface OwnServer extends DatabaseServer {
  ended: Promise<unknown>;
}

/** Resolves to what the server said if it would not start. */
async function launch(
  durableCluster: string | undefined,
  scratch: string,
  earlierPort?: number,
): Promise<OwnServer | string> {
  const durable = durableCluster !== undefined;
  const cluster = durableCluster ?? join(scratch, 'postgres');
  const binaries = serverBinaries(scratch);
  if (!isInitialised(cluster)) await initialiseCluster(cluster, { binaries, scratch, durable });
  removeStaleLock(cluster);

  const port = earlierPort ?? (await freePort());
  const url = connectionUrl(cluster, port);
  const settings = [`port=${port}`, ...SETTINGS, ...(durable ? [] : THROWAWAY_SETTINGS)];
  const server = runSupervised(
    [join(binaries, 'postgres'), ...settings.flatMap((setting) => ['-c', setting])],
    { cluster, stopSignal: durable ? 'INT' : 'QUIT', removeAfterwards: scratch },
  );
  const ended = server.ended.then(() => true);
  for (;;) {
    const owner = await tryConnect(url);
    if (owner) {
      await owner.query(`SELECT pg_advisory_lock(${OWNER_LOCK})`);
      const stop = async (): Promise<void> => {
        await owner.end();
        await server.stop();
        // The server's account empties it, but may have no right to the folder above.
        fs.rmSync(scratch, { recursive: true, force: true });
      };
      return { url, startedHere: true, stop, ended };
    }
    if (await Promise.race([ended, sleep(CONNECT_POLL_MS, false)])) return server.output();
  }
}

/** Starts a lasting server again on its port whenever it is killed, as for want of memory. */
function keptRunning(first: OwnServer, cluster: string): DatabaseServer {
  const port = Number(new URL(first.url).port);
  let server = first;
  let stopping = false;
  let restarting = Promise.resolve();
  const restart = async (): Promise<void> => {
    await server.stop();
    while (!stopping) {
      const outcome = await launch(cluster, makeScratch(), port).catch(String);
      if (typeof outcome !== 'string') return watch((server = outcome));
      await sleep(RESTART_PAUSE_MS);
    }
  };
  const watch = ({ ended }: OwnServer): void => {
    void ended.then(() => {
      if (!stopping) restarting = restart();
    });
  };
  watch(first);
  return {
    url: first.url,
    startedHere: true,
    async stop() {
      stopping = true;
      await restarting;
      await server.stop();
    },
  };
}

function clusterIn(dataDirectory: string): string {
  const cluster = join(dataDirectory, 'postgres');
  try {
    fs.mkdirSync(dataDirectory, { recursive: true });
    fs.accessSync(fs.existsSync(cluster) ? cluster : dataDirectory, fs.constants.W_OK);
  } catch (error) {
    throw new InputError(
      'data-directory-unusable',
      `the data directory ${dataDirectory} cannot be written (${(error as Error).message}). ` +
        'Run as the user who made it, or choose another with --data-dir',
    );
  }
  return cluster;
}

/**
 * Starts the embedded PostgreSQL on a free loopback port, or attaches to the one that another
 * Groundshift runs on that directory. Without a directory its data is thrown away when it stops.
 */
export async function startEmbeddedPostgres(dataDirectory?: string): Promise<DatabaseServer> {
  const cluster = dataDirectory === undefined ? undefined : clusterIn(dataDirectory);
  const deadline = Date.now() + RELEASE_WAIT_MS;
  for (;;) {
    const running = cluster === undefined ? undefined : await attach(cluster);
    if (running) return running;
    const scratch = makeScratch();
    const outcome = await launch(cluster, scratch).catch((error: unknown) => {
      fs.rmSync(scratch, { recursive: true, force: true });
      throw error;
    });
    if (typeof outcome !== 'string') return cluster ? keptRunning(outcome, cluster) : outcome;
    if (!BUSY_CLUSTER.test(outcome) || Date.now() > deadline) {
      throw new InputError(
        'embedded-database-failed',
        `the embedded PostgreSQL did not start in ${cluster ?? scratch}. It said: ${outcome}`,
      );
    }
    await sleep(RETRY_PAUSE_MS);
  }
}
