import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@groundshift/diagnostics';
import { DEFAULT_LEASE_S } from './configuration';
import { inPackage } from './package-root';
import { WatchedClient, type WatchedConfig, watchedConfig } from './watched-client';
import type pg from 'pg';

/** The lock and the table are those of `prisma migrate deploy`, so either can follow the other. */
const PRISMA_LOCK = 72_707_369;
const HISTORY_TABLE = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

const NO_LIMITS = { statement_timeout: 0, idle_in_transaction_session_timeout: 0 };
/** A process that freezes while it migrates must not keep all others from starting. */
const WHILE_MIGRATING = {
  idle_session_timeout: DEFAULT_LEASE_S * 1000,
  idle_in_transaction_session_timeout: DEFAULT_LEASE_S * 1000,
};

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

/** Those that this version ships, oldest first. */
export function shippedMigrations(): Migration[] {
  const folder = inPackage('prisma', 'migrations');
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => {
      const sql = readFileSync(join(folder, name, 'migration.sql'), 'utf8');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    });
}

export async function appliedMigrations(client: pg.Client): Promise<Omit<Migration, 'sql'>[]> {
  const { rows } = await client.query<Omit<Migration, 'sql'>>(
    `SELECT migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY migration_name`,
  );
  return rows;
}

async function unapplied(client: pg.Client, migrations: Migration[]): Promise<Migration[]> {
  const applied = await appliedMigrations(client);
  for (const { name, checksum } of applied) {
    if (migrations.some((known) => known.name === name && known.checksum === checksum)) continue;
    throw new InputError(
      'database-from-other-version',
      `the database has migration ${name}, which this version of Groundshift lacks or has in ` +
        'another form. Use the version that wrote the database, or a newer one',
    );
  }
  return migrations.filter(({ name }) => !applied.some((row) => row.name === name));
}

/** A connection for migrations and backups, which take as long as they take. */
export async function connect(
  url: string,
  settings: WatchedConfig['settings'] = {},
): Promise<WatchedClient> {
  const client = new WatchedClient(
    watchedConfig(url, DEFAULT_LEASE_S, { ...NO_LIMITS, ...settings }),
  );
  try {
    await client.connect();
    await client.watch();
    return client;
  } catch (error) {
    void client.end();
    const { message, code } = error as NodeJS.ErrnoException;
    throw new InputError(
      'database-unreachable',
      `PostgreSQL at ${new URL(url).host} cannot be used (${message || code}). Check DATABASE_URL`,
      {},
      { cause: error },
    );
  }
}

/** Applies what the database lacks, a transaction each, and then sets up the queues' own schema. */
export async function migrate(url: string, migrations = shippedMigrations()): Promise<void> {
  const [client, { runMigrations }] = await Promise.all([
    connect(url, WHILE_MIGRATING),
    import('bullmq'),
  ]);
  try {
    await client.query(`SELECT pg_advisory_lock(${PRISMA_LOCK})`);
    await client.query(HISTORY_TABLE);
    for (const { name, sql, checksum } of await unapplied(client, migrations)) {
      await client.query('BEGIN');
      await client.query(sql);
      await client.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, now(), 1)`,
        [randomUUID(), checksum, name],
      );
      await client.query('COMMIT');
    }
    await runMigrations(client);
  } finally {
    await client.end();
  }
}
