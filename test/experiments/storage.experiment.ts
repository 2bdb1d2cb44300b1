/** What a station-day takes in the database, and the memory that ingesting a day at 1 Hz needs. */
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { scratchFolder } from '../support/command';
import { simulatedDay, writeDay } from './repeated-day';
import { usageOf } from './usage';

const [REFERENCES, MONITORS, DAYS] = [4, 16, 2];
const UNUSABLE_INPUT = 2;
const scratch = scratchFolder();

const stored = (input: string, name: string) => [
  ...['process', input, '--out', join(scratch.path, 'out')],
  ...['--network', name, '--data-dir', join(scratch.path, name)],
];

/** Whole tables with their indexes, so that a small run is charged more than a large one. */
async function tableBytes(dataDirectory: string) {
  const server = await openDatabase({ dataDirectory });
  const store = Store.connect(server.url);
  try {
    return await store.sql.rows<{ table: string; bytes: number }>(
      `SELECT relname AS table, pg_total_relation_size(relid)::float8 AS bytes
       FROM pg_stat_user_tables WHERE schemaname = 'public' ORDER BY bytes DESC`,
    );
  } finally {
    await store.close();
    await server.stop();
  }
}

async function storage() {
  const input = join(scratch.path, 'rinex');
  const layout = `--references ${REFERENCES} --monitors ${MONITORS} --days ${DAYS}`;
  usageOf(['simulate', '--out', input, ...layout.split(' ')]);
  usageOf(stored(input, 'ring'));
  const gzipped = readdirSync(input, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.rnx'))
    .reduce((sum, name) => sum + gzipSync(readFileSync(join(input, name))).length, 0);
  const tables = await tableBytes(join(scratch.path, 'ring'));
  const all = { table: 'all', bytes: tables.reduce((sum, { bytes }) => sum + bytes, 0) };
  console.log(`Simulated with ${layout}:`);
  console.table(
    [{ table: '(gzipped RINEX)', bytes: gzipped }, ...tables.slice(0, 3), all].map(
      ({ table, bytes }) => ({
        table,
        'kB per station-day': Math.round(bytes / 1000 / ((REFERENCES + MONITORS) * DAYS)),
        'of gzipped': +(bytes / gzipped).toFixed(2),
      }),
    ),
  );
}

/** With no orbits beside it the file is stored, read and measured, and then nothing can be solved. */
async function fastDay() {
  const input = join(scratch.path, 'fast-rinex');
  mkdirSync(input);
  const path = await writeDay(input, simulatedDay(['G', 'E', 'C', 'J']), 1);
  const { cpuS, peakMb } = usageOf(stored(input, 'fast'), UNUSABLE_INPUT);
  console.log('One dual-frequency day of four systems at 1 Hz:');
  console.table([
    {
      'file MB': Math.round(statSync(path).size / 1e6),
      'CPU s': +cpuS.toFixed(1),
      'peak MB': Math.round(peakMb),
    },
  ]);
}

try {
  await storage();
  await fastDay();
} finally {
  scratch.remove();
}
