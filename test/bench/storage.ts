/** What a station-day takes in the database, originals included. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { sum } from 'd3-array';
import { openDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { rounded, type Workspace } from './workspace';

const LARGEST_TABLES = 4;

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

export async function storage(workspace: Workspace) {
  const network = await workspace.network();
  const dataDirectory = workspace.newFolder();
  const lasting = ['--network', 'ring', '--data-dir', dataDirectory];
  const { wallS, cpuS, peakMb, database } = await workspace.process(network, lasting);
  const gzipped = sum(network.files, (file) => gzipSync(readFileSync(file)).length);
  const tables = await tableBytes(dataDirectory);
  const all = { table: 'all', bytes: sum(tables, ({ bytes }) => bytes) };
  console.log(
    `\n${network.label}, into a lasting store: ${rounded(wallS)} s, ` +
      `${rounded(cpuS + database.cpuS)} s of CPU, ${Math.round(peakMb)} MB`,
  );
  console.table(
    [{ table: '(gzipped RINEX)', bytes: gzipped }, ...tables.slice(0, LARGEST_TABLES), all].map(
      ({ table, bytes }) => ({
        table,
        'kB a station-day': rounded(bytes / 1000 / network.stationDays),
        'of gzipped': rounded(bytes / gzipped, 2),
      }),
    ),
  );
}
