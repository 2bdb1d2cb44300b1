import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inPackage } from '@groundshift/runtime';
import { schemaDifference } from './schema-difference';

/** Every `bytes` column holds compressed data, which PostgreSQL would try to compress again. */
function uncompressedStorage(sql: string): string {
  return [...sql.matchAll(/CREATE TABLE ("\w+") \([^;]*"bytes" BYTEA/g)]
    .map(([, table]) => `\nALTER TABLE ${table} ALTER COLUMN "bytes" SET STORAGE EXTERNAL;\n`)
    .join('');
}

async function writeMigration(name: string): Promise<void> {
  const sql = await schemaDifference();
  if (sql === '') return console.log('The migrations already match the schema.');
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
  const folder = inPackage('prisma', 'migrations', `${stamp}_${name}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'migration.sql'), sql + uncompressedStorage(sql));
  console.log(`Wrote ${folder}`);
}

const [name = ''] = process.argv.slice(2);
if (/^[a-z][a-z0-9_]*$/.test(name)) {
  await writeMigration(name);
} else {
  console.error('Name it in lower case with underscores: npm run db:migration -- add_alarm_notes');
  process.exitCode = 2;
}
