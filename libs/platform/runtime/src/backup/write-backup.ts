import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { InputError } from '@groundshift/diagnostics';
import { appliedMigrations, connect } from '../migrations';
import { frame, SIGNATURE, type Manifest } from './backup-file';
import { copyTarget, listSequences, listTables } from './catalogue';

/** One snapshot for all tables, in a text that reads back exactly whatever the server's defaults. */
const BEGIN_SNAPSHOT = `
  BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL extra_float_digits = 3;
  SET LOCAL datestyle = 'ISO';
  SET LOCAL statement_timeout = 0`;

async function* backupBytes(client: pg.Client): AsyncGenerator<Buffer> {
  const tables = await listTables(client);
  if (tables.length === 0) {
    throw new InputError('empty-database', 'the database holds nothing to back up');
  }
  const manifest: Manifest = {
    migrations: await appliedMigrations(client),
    tables,
    sequences: await listSequences(client),
  };
  yield SIGNATURE;
  yield frame(Buffer.from(JSON.stringify(manifest)));
  for (const table of tables) {
    for await (const rows of client.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`))) {
      if ((rows as Buffer).length > 0) yield frame(rows as Buffer);
    }
    yield frame(Buffer.alloc(0));
  }
}

/** Writes everything that is stored as of one moment, while the services go on working. */
export async function writeBackup(url: string, output: Writable): Promise<void> {
  const client = await connect(url);
  try {
    await client.query(BEGIN_SNAPSHOT);
    client.stopWatching();
    // Nearly all of it is compressed already, so only the hexadecimal text is worth undoing.
    await pipeline(backupBytes(client), createGzip({ level: constants.Z_BEST_SPEED }), output);
  } finally {
    await client.end();
  }
}
