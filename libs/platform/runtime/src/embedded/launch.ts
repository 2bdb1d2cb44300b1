import { randomUUID } from 'node:crypto';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { serverBinaries } from './binaries';
import {
  connectionUrl,
  initialiseCluster,
  isInitialised,
  lastPort,
  lockHolder,
  rememberPort,
  removeStaleLock,
} from './cluster';
import { giveToServer } from './server-account';
import { runSupervised } from './supervised-program';
import type { ClusterTemplate } from './template';
import * as fs from 'node:fs';
import pg from 'pg';

/** One life of a server. */
export interface RunningServer {
  url: string;
  cluster: string;
  startedHere: boolean;
  /** Resolves when the server is gone, or the connection to one that another process runs. */
  ended: Promise<unknown>;
  stop(): Promise<void>;
}

interface Launching {
  /** Default: a throwaway one, from `template` if that can be had. */
  cluster?: string;
  template?: ClusterTemplate;
  /** Default: its last one, or any. */
  port?: number;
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
  'wal_recycle=off',
  'max_wal_size=1GB',
];

/** The process that starts a server holds this lock in it for as long as it lives. */
const OWNER_LOCK = 72_707_370;
/** A new owner takes its lock within moments of the server's start. */
const OWNER_GRACE_MS = 1000;
const CONNECT_POLL_MS = 10;

/** Resolves to undefined if the port is taken. With 0 it finds a free one. */
function tryPort(wanted: number): Promise<number | undefined> {
  return new Promise((resolve) => {
    const probe = createServer().once('error', () => resolve(undefined));
    probe.listen(wanted, '127.0.0.1', () => {
      const { port } = probe.address() as AddressInfo;
      probe.close(() => resolve(port));
    });
  });
}

async function tryConnect(url: string): Promise<pg.Client | undefined> {
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: 5000,
    query_timeout: 5000,
  });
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
export async function attach(cluster: string): Promise<RunningServer | undefined> {
  const holder = lockHolder(cluster);
  if (!holder?.port) return undefined;
  const url = connectionUrl(cluster, holder.port);
  const client = await tryConnect(url);
  if (!client) return undefined;
  const ended = new Promise((resolve) => client.once('end', resolve));
  try {
    if ((await hasOwner(client)) || (await sleep(OWNER_GRACE_MS).then(() => hasOwner(client)))) {
      // It is there only to learn of the server's end, which is no reason to stay alive.
      (client.connection.stream as Socket).unref();
      return {
        url,
        cluster,
        startedHere: false,
        ended,
        stop: () => Promise.resolve(void client.end()),
      };
    }
    process.kill(holder.pid, 'SIGINT');
  } catch {
    // It stopped by itself meanwhile.
  }
  await client.end();
  return undefined;
}

/** Another process may have started a server on the same port a moment earlier. The name tells them apart. */
async function connectAsOwner(url: string, name: string): Promise<pg.Client | undefined> {
  const client = await tryConnect(url);
  const locked = await client
    ?.query(`SELECT pg_advisory_lock(${OWNER_LOCK}) WHERE current_setting('cluster_name') = $1`, [
      name,
    ])
    .catch(() => undefined);
  if (locked?.rowCount) return client;
  await client?.end();
  return undefined;
}

async function launchIn(
  scratch: string,
  { cluster: durableCluster, port: neededPort, template }: Launching,
): Promise<RunningServer | string> {
  const durable = durableCluster !== undefined;
  const cluster = durableCluster ?? join(scratch, 'postgres');
  const binaries = serverBinaries(scratch);
  if (!durable) await template?.unpack(cluster);
  if (!isInitialised(cluster)) await initialiseCluster(cluster, { binaries, scratch, durable });
  removeStaleLock(cluster);

  const port = neededPort ?? (await tryPort(lastPort(cluster) ?? 0)) ?? (await tryPort(0));
  if (port === undefined) return 'no port of 127.0.0.1 can be opened';
  const url = connectionUrl(cluster, port);
  const name = randomUUID().slice(0, 8);
  const settings = [
    `port=${port}`,
    `cluster_name=${name}`,
    ...SETTINGS,
    ...(durable ? [] : THROWAWAY_SETTINGS),
  ];
  const server = runSupervised(
    [join(binaries, 'postgres'), ...settings.flatMap((setting) => ['-c', setting])],
    { cluster, stopSignal: durable ? 'INT' : 'QUIT', removeAfterwards: scratch },
  );
  const ended = server.ended.then(() => true);
  for (;;) {
    const owner = await connectAsOwner(url, name);
    if (owner) {
      rememberPort(cluster, port);
      const stop = async (): Promise<void> => {
        await owner.end();
        await server.stop();
        // The server's account empties it, but may have no right to the folder above.
        fs.rmSync(scratch, { recursive: true, force: true });
      };
      return { url, cluster, startedHere: true, stop, ended };
    }
    if (await Promise.race([ended, sleep(CONNECT_POLL_MS, false)])) return server.output();
  }
}

/** Resolves to what the server said if it would not start. */
export async function launch(launching: Launching): Promise<RunningServer | string> {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'groundshift-'));
  let outcome: RunningServer | string | undefined;
  try {
    giveToServer(scratch);
    return (outcome = await launchIn(scratch, launching));
  } finally {
    if (typeof outcome !== 'object') fs.rmSync(scratch, { recursive: true, force: true });
  }
}
