import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { distanceM, type Ecef, toEnu } from '@groundshift/geodesy';
import { IngestModule } from '@groundshift/ingest';
import { Platform, type RunningServices, startServices } from '@groundshift/jobs';
import { type NetworkChanges, Operations } from '@groundshift/operations';
import { ReferenceResidualModule } from '@groundshift/reference-residual';
import { RoverCorrectionModule } from '@groundshift/rover-correction';
import { openDatabase, throwawayConfiguration } from '@groundshift/runtime';
import { readStationTable, type Station } from '@groundshift/stations';
import { StatisticsModule } from '@groundshift/statistics';
import { eventually, type Row, rowsOf, sharedData } from '@groundshift/testing';

/** A path, or a name and the content. */
export type TestFile = string | [name: string, content: Uint8Array | string];

const SETTLE_S = 0.3;
const MODULES = [IngestModule, ReferenceResidualModule, RoverCorrectionModule, StatisticsModule];

export const positionOf = (row: Row): Ecef => [+row.x_m, +row.y_m, +row.z_m];

export const tableIn = (folder: string) =>
  readStationTable(readFileSync(join(folder, 'stations.csv')), 'stations.csv').stations;

export const apartMm = (a: Row, b: Row) => 1000 * distanceM(positionOf(a), positionOf(b));

export function find(rows: Row[], station: string, mode = 'corrected') {
  const row = rows.find((one) => one.station === station && one.mode === mode);
  if (!row) throw new Error(`No ${mode} solution of ${station}`);
  return row;
}

/** Against the published position of a real monitor. */
export function errorMm(row: Row) {
  const published = rowsOf(readFileSync(sharedData('expected.csv')));
  const expected = published.find(({ station }) => station === row.station)!;
  const [east, north, up] = toEnu(positionOf(row), positionOf(expected)).map((m) => 1000 * m);
  return {
    east,
    north,
    up,
    horizontal: Math.hypot(east, north),
    total: Math.hypot(east, north, up),
  };
}

/** The four services on a real database in this process, which spares each test a start-up. */
export async function startPipeline() {
  // A configured folder makes it behave as a lasting store, and nothing is written there.
  const throwaway = { ...throwawayConfiguration(), threads: 1, settleS: SETTLE_S };
  const platform = await Platform.open(
    { ...throwaway, dataDirectory: 'unused' },
    openDatabase(throwaway),
  );
  const operations = new Operations(platform);
  let services: RunningServices | undefined = await startServices(platform, MODULES);
  let networks = 0;

  async function network(fields: NetworkChanges = {}, table?: Station[]) {
    const tenantId = await operations.networks.tenantId();
    const { id } = await operations.networks.create(tenantId, {
      name: `n${++networks}`,
      ...fields,
    });
    if (table) await operations.stations.put(id, table);
    const settled = async () => {
      await eventually(
        'the work to end',
        async () => (await operations.work.status(id)).pending === 0,
      );
      const failures = await operations.work.failedJobs(id);
      if (failures.length > 0) throw new Error(JSON.stringify(failures));
    };
    const add = async (files: TestFile[]) => {
      const accepted = [];
      for (const file of files) {
        const [name, content] =
          typeof file === 'string' ? [basename(file), readFileSync(file)] : file;
        accepted.push(await operations.files.accept(id, { name, chunks: [Buffer.from(content)] }));
      }
      return accepted;
    };
    const rows = async () => {
      await settled();
      let csv = '';
      for await (const part of operations.results.solutionsTable(id)) csv += part;
      return rowsOf(csv);
    };
    return {
      id,
      add,
      settled,
      rows,
      /** Adds the files, and gives the solutions. */
      async solve(files: TestFile[]) {
        await add(files);
        return rows();
      },
      warnings: async () => (await operations.results.summary(id)).warnings,
      /** How many revisions each station, mode and session has. */
      async revisions() {
        await settled();
        return platform.store.sql.rows<{
          name: string;
          mode: string;
          start: number;
          count: number;
        }>(
          `SELECT name, mode::text, start_time AS start, count(*)::int FROM solutions
           JOIN series r ON r.id = series_id JOIN stations s ON s.id = station_id
           WHERE r.network_id = $1 GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
          [id],
        );
      },
    };
  }

  const pause = async () => {
    await services?.stop();
    services = undefined;
  };
  return {
    platform,
    operations,
    network,
    pause,
    resume: async () => void (services = await startServices(platform, MODULES)),
    close: () => pause().then(() => platform.close()),
  };
}

export type TestPipeline = Awaited<ReturnType<typeof startPipeline>>;
