import { execFile } from 'node:child_process';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { runSupervised } from './supervised-program';
import pg from 'pg';
import * as fs from 'node:fs';

// initdb refuses a user id that has no passwd entry, as in many containers, and so does single-user mode.
// The server itself does not, so this has it build a cluster from the scripts of its installation.

const FOLDERS = `base/1 global pg_commit_ts pg_dynshmem pg_logical/mappings pg_logical/snapshots
  pg_multixact/members pg_multixact/offsets pg_notify pg_replslot pg_serial pg_snapshots pg_stat
  pg_stat_tmp pg_subtrans pg_tblspc pg_twophase pg_wal/archive_status pg_wal/summaries pg_xact`.split(
  /\s+/,
);

/** The blanks of `postgres.bki`, for a 64-bit server with UTF-8 text in the C locale. */
const CATALOGUE_VALUES = {
  NAMEDATALEN: '64',
  SIZEOF_POINTER: '8',
  ALIGNOF_POINTER: 'd',
  FLOAT8PASSBYVAL: 'true',
  ENCODING: '6',
  LOCALE_PROVIDER: 'c',
  LC_COLLATE: 'C',
  LC_CTYPE: 'C',
  DATLOCALE: '_null_',
  ICU_RULES: '_null_',
};

const WAL_SEGMENT_BYTES = 2 ** 24;
const CONNECT_POLL_MS = 50;
/** It only names the socket's file. */
const SOCKET_PORT = 5432;

interface Bootstrap {
  binaries: string;
  /** A folder that only we can enter. */
  scratch: string;
  user: string;
  password: string;
}

export function initdbCanRun(): boolean {
  try {
    userInfo();
    return true;
  } catch {
    return false;
  }
}

/** Resolves to what the server said if it failed. */
function feed(
  server: string,
  args: string[],
  cluster: string,
  input: string,
): Promise<string | undefined> {
  return new Promise((resolve) => {
    const options = { env: { PGDATA: cluster, LC_ALL: 'C', TZ: 'UTC' }, maxBuffer: Infinity };
    execFile(server, args, options, (error, _, said) =>
      resolve(error ? said || error.message : undefined),
    )
      .stdin?.on('error', () => undefined)
      .end(input);
  });
}

/** Runs a server that only we can reach, through a socket in a private folder. */
async function runStatements(
  server: string,
  cluster: string,
  { scratch, user }: Bootstrap,
  statements: string[],
): Promise<string | undefined> {
  const settings = [
    'listen_addresses=',
    `unix_socket_directories=${scratch}`,
    `port=${SOCKET_PORT}`,
    'allow_system_table_mods=on',
    'autovacuum=off',
    'search_path=pg_catalog',
  ];
  const program = runSupervised([server, ...settings.flatMap((setting) => ['-c', setting])], {
    cluster,
    stopSignal: 'INT',
  });
  const ended = program.ended.then(() => true);
  while (!(await Promise.race([ended, sleep(CONNECT_POLL_MS, false)]))) {
    const client = new pg.Client({
      host: scratch,
      port: SOCKET_PORT,
      user,
      database: 'template1',
      ssl: false,
    });
    client.on('error', () => undefined);
    if (!(await client.connect().catch(() => undefined))) continue;
    try {
      for (const statement of statements) await client.query(statement);
      return undefined;
    } catch (error) {
      return String(error);
    } finally {
      await client.end();
      await program.stop();
    }
  }
  return program.output();
}

/** Fills an empty folder with a cluster that has one user. Resolves to what went wrong, if anything. */
export async function bootstrapCluster(
  cluster: string,
  bootstrap: Bootstrap,
): Promise<string | undefined> {
  const { binaries, user, password } = bootstrap;
  const script = (name: string): string =>
    fs.readFileSync(join(binaries, '..', 'share', 'postgresql', name), 'utf8');
  const values: Record<string, string> = { ...CATALOGUE_VALUES, POSTGRES: user };
  const blanks = new RegExp(`\\b(${Object.keys(values).join('|')})\\b`, 'g');
  const catalogue = script('postgres.bki').replace(blanks, (blank) => values[blank]);
  const version = `${/\d+/.exec(catalogue)?.[0]}\n`;
  const files = {
    PG_VERSION: version,
    'base/1/PG_VERSION': version,
    'postgresql.conf': 'scram_iterations = 1\ntimezone = UTC\n',
    'pg_hba.conf': 'local all all trust\n',
    'pg_ident.conf': '',
  };
  for (const folder of FOLDERS)
    fs.mkdirSync(join(cluster, folder), { recursive: true, mode: 0o700 });
  for (const [name, text] of Object.entries(files)) {
    fs.writeFileSync(join(cluster, name), text, { mode: 0o600, flush: true });
  }
  const statements = [
    `ALTER USER ${user} WITH PASSWORD '${password}';`,
    script('system_functions.sql'),
    script('system_views.sql'),
    script('information_schema.sql'),
    'CREATE EXTENSION plpgsql;',
    'VACUUM (FREEZE, ANALYZE);',
    'CREATE DATABASE postgres STRATEGY = file_copy;',
  ];
  const server = join(binaries, 'postgres');
  const fault =
    (await feed(server, ['--boot', '-k', '-X', String(WAL_SEGMENT_BYTES)], cluster, catalogue)) ??
    (await runStatements(server, cluster, bootstrap, statements));
  fs.writeFileSync(join(cluster, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n', {
    flush: true,
  });
  return fault;
}
