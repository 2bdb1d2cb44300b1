import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { InputError } from '@groundshift/diagnostics';
import { connect, migrate, shippedMigrations, type Migration } from '../migrations';
import { BackupReader, type Manifest } from './backup-file';
import { copyTarget, listForeignKeys, listTables } from './catalogue';

/** PostgreSQL's classes for malformed values and broken constraints. */
const BAD_DATA = /^2[23]/;

function migrationsOf({ migrations }: Manifest, file: string): Migration[] {
  const shipped = shippedMigrations();
  for (const { name, checksum } of migrations) {
    if (shipped.some((known) => known.name === name && known.checksum === checksum)) continue;
    const reason = `it needs migration ${name}. Use the version that wrote it, or a newer one`;
    throw new InputError('backup-from-other-version', reason, { file });
  }
  return shipped.filter(({ name }) => migrations.some((applied) => applied.name === name));
}

async function requireEmpty(client: pg.Client): Promise<void> {
  for (const { name } of await listTables(client)) {
    const { rowCount } = await client.query(`SELECT FROM ${pg.escapeIdentifier(name)} LIMIT 1`);
    if (rowCount === 0) continue;
    throw new InputError(
      'database-not-empty',
      `the database is not empty: its table ${name} has rows. ` +
        'Restore into a new --data-dir, or a new database in DATABASE_URL',
    );
  }
}

/** Foreign keys are set aside and checked once at the end, so the order of tables is free. */
async function loadRows(
  client: pg.Client,
  manifest: Manifest,
  reader: BackupReader,
): Promise<void> {
  await client.query('BEGIN; SET LOCAL statement_timeout = 0');
  const foreignKeys = await listForeignKeys(client);
  for (const { table, name } of foreignKeys) {
    await client.query(`ALTER TABLE ${table} DROP CONSTRAINT ${name}`);
  }
  for (const table of manifest.tables) {
    const copy = client.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`));
    await pipeline(reader.tableRows(), copy);
  }
  await reader.verifyEnd();
  for (const { table, name, definition } of foreignKeys) {
    await client.query(`ALTER TABLE ${table} ADD CONSTRAINT ${name} ${definition}`);
  }
  for (const { name, lastValue } of manifest.sequences) {
    await client.query('SELECT setval(quote_ident($1), $2)', [name, lastValue]);
  }
  await client.query('COMMIT; ANALYZE');
}

/** Fills an empty database with all of a backup or none of it, and then migrates it forward. */
export async function restoreBackup(url: string, input: Readable, file: string): Promise<void> {
  const client = await connect(url);
  const unpacked = createGunzip();
  const reader = new BackupReader(unpacked[Symbol.asyncIterator](), file);
  // A fault in either stream ends both, and the reader reports it.
  pipeline(input, unpacked).catch(() => undefined);
  try {
    await requireEmpty(client);
    const manifest = await reader.manifest();
    await migrate(url, migrationsOf(manifest, file));
    client.stopWatching();
    await loadRows(client, manifest, reader);
  } catch (error) {
    const isDamage = error instanceof pg.DatabaseError && BAD_DATA.test(error.code ?? '');
    throw isDamage ? reader.unusable(error.message) : error;
  } finally {
    unpacked.destroy();
    await client.end();
  }
  await migrate(url);
}
