import type { Socket } from 'node:net';
import pg from 'pg';

/** Marks our connections in `pg_stat_activity`, unless the URL names them otherwise. */
const APPLICATION_NAME = 'groundshift';
const LEAST_SILENCE_MS = 1000;

const IS_WORKING = `
  SELECT FROM pg_stat_activity
  WHERE pid = $1 AND state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'`;

/** Its start tells it from a later connection that has got the same process id. */
const END_BACKEND = `
  SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = $1 AND backend_start <= $2::timestamptz`;

export interface WatchedConfig extends pg.ClientConfig {
  /** After so long without a byte, the connection is put to the test. */
  silenceMs: number;
  /**
   * Server settings for the session. They are set by a statement, since the start-up parameter
   * `options` is overridden by that of the URL, and is refused or dropped by PgBouncer.
   */
  settings: Record<string, string | number>;
}

/** The settings of a connection whose faults must show within about `leaseS`. */
export function watchedConfig(
  url: string,
  leaseS: number,
  settings: WatchedConfig['settings'] = {},
): WatchedConfig {
  const silenceMs = Math.max(LEAST_SILENCE_MS, (leaseS * 1000) / 4);
  return {
    connectionString: url,
    fallback_application_name: APPLICATION_NAME,
    connectionTimeoutMillis: 3 * silenceMs,
    silenceMs,
    settings: {
      timezone: 'UTC',
      jit: 'off',
      // The server takes the locks back from a process that has frozen in a transaction.
      idle_in_transaction_session_timeout: Math.ceil(leaseS * 1000),
      ...settings,
    },
  };
}

/**
 * A connection that notices when it has been cut without being closed, or when its server is frozen.
 * A time limit would also end a long statement, so it asks the server whether the statement still runs.
 */
export class WatchedClient extends pg.Client {
  /** Set by `pg`, which does not declare it. */
  declare private readonly readyForQuery: boolean;
  private backend?: { pid: number; since: string };

  constructor(private readonly config: WatchedConfig) {
    super(config);
    // Unheard, the loss of a connection would end the process. Its next statement reports it.
    this.on('error', () => undefined);
  }

  /** Call it once it is connected. */
  async watch(): Promise<void> {
    const { silenceMs, settings } = this.config;
    this.socket.setTimeout(silenceMs).on('timeout', () => void this.afterSilence());
    const { rows } = await this.query<{ pid: number; since: string }>(
      `SELECT pg_backend_pid() AS pid, now()::text AS since, count(set_config(key, value, false))
       FROM json_each_text($1)`,
      [JSON.stringify(settings)],
    );
    this.backend = rows[0];
  }

  /** For a statement that is paced by a stream of ours, whose pauses would look like a cut. */
  stopWatching(): void {
    this.socket.setTimeout(0).setKeepAlive(true);
  }

  private get socket(): Socket {
    return this.connection.stream as Socket;
  }

  private async afterSilence(): Promise<void> {
    const { socket } = this;
    if (socket.writableEnded) return void socket.destroy();
    if (this.readyForQuery) {
      // An idle listener would never find out. An idle transaction is left to the server's limit.
      if (this.getTransactionStatus() === 'I') this.query('').catch(() => undefined);
      return;
    }
    const { bytesRead } = socket;
    const isWorking = await this.isServerWorking();
    // The answer may be on its way, or waiting because this process was the one that stood still.
    if (!isWorking)
      await new Promise((resolve) => setTimeout(resolve, this.config.silenceMs / 4).unref());
    if (socket.destroyed) return;
    if (isWorking || socket.bytesRead > bytesRead)
      return void socket.setTimeout(this.config.silenceMs);
    socket.destroy(
      Object.assign(new Error('PostgreSQL has stopped answering'), { code: 'ETIMEDOUT' }),
    );
    // The server may never learn of the cut, and would run out of connections.
    await this.askAside(END_BACKEND, [this.backend?.pid, this.backend?.since]).catch(
      () => undefined,
    );
  }

  private isServerWorking(): Promise<boolean> {
    return this.askAside(IS_WORKING, [this.backend?.pid]).then(
      ({ rowCount }) => rowCount === 1,
      // A server with no connection to spare is alive, and may well be working.
      (error) => error instanceof pg.DatabaseError && error.code === '53300',
    );
  }

  /** Over a connection of its own. */
  private async askAside(text: string, values: unknown[]): Promise<pg.QueryResult> {
    const patienceMs = 2 * this.config.silenceMs;
    const witness = new pg.Client({
      ...this.config,
      connectionTimeoutMillis: patienceMs,
      query_timeout: patienceMs,
    });
    witness.on('error', () => undefined);
    try {
      await witness.connect();
      return await witness.query(text, values);
    } finally {
      void witness.end();
      witness.connection.stream.destroy();
    }
  }
}

export function watchedPool(config: WatchedConfig, connections: number): pg.Pool {
  return new pg.Pool({
    ...config,
    max: connections,
    // BullMQ polls a listener that has no keep-alive.
    keepAlive: true,
    Client: WatchedClient as unknown as typeof pg.Client,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool waits for it
    onConnect: (client) => (client as WatchedClient).watch(),
  });
}
