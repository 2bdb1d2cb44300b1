// npm run experiment -- series-latency [MONITORS]
// Times a one-year daily series among 5 million stored solutions, at rest and during reprocessing.
import { randomInt } from 'node:crypto';
import { Agent, get } from 'node:http';
import { loadavg } from 'node:os';
import { DAY_S, formatGpsTime, gpsTimeOf } from '@groundshift/geodesy';
import { startDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { networkPath, simulatedFolder, startServer, type TestServer } from '@groundshift/testing';
import { cpuOf } from '../bench/process-tree';

const CLIENTS = 10;
const MONITORS = Number(process.argv[2] ?? 700);
const DAYS = 3650;
const YEAR_DAYS = 365;
const FIRST_DAY = gpsTimeOf(2014, 1, 1);
const WARM_UP_S = 20;
const PHASE_S = 10;
const ARCHIVE = networkPath('archive');

const COPIED = `mode, revision, current, status, sigma_east_m, sigma_north_m, sigma_up_m,
  correlation_east_north, correlation_east_up, correlation_north_up, fixed_share, reference_names,
  note, epochs, residual_rms_m, digest, product_id, inputs`;

/** Copies real rows, a day of all stations at a time, so that a series lies as scattered as in use. */
const FILL_DAYS = `
  INSERT INTO solutions (series_id, start_time, end_time, x_m, y_m, z_m, ${COPIED})
  SELECT day.id, start, start + ${DAY_S}, x_m + random() / 200, y_m + random() / 200,
    z_m + random() / 200, ${COPIED}
  FROM generate_series($2::bigint, $3::bigint - 1, ${DAY_S}) AS start, LATERAL (
    SELECT r.id, model.* FROM series r, model WHERE network_id = $1::uuid AND start > 0 OFFSET 0) day`;

async function fillArchive({ client, dataDir }: TestServer) {
  const rows = Array.from({ length: MONITORS }, (_, rank) => ({ id: `A${rank}`, role: 'monitor' }));
  await client.createNetwork('archive', rows);
  const database = await startDatabase({ dataDirectory: dataDir });
  const store = Store.connect(database.url);
  try {
    const [{ id }] = await store.sql.rows<{ id: string }>(
      `SELECT id FROM networks WHERE name = 'archive'`,
    );
    await store.sql.run(`CREATE TABLE model AS SELECT DISTINCT ON (mode) * FROM solutions
      WHERE mode <> 'dual' AND status = 'fixed' ORDER BY mode, series_id, start_time`);
    await store.sql.run(
      `UPDATE series SET origin = (SELECT origin FROM series WHERE id = (SELECT min(series_id) FROM model))
       WHERE network_id = $1::uuid`,
      [id],
    );
    await store.transaction(async ({ sql }) => {
      // Checking the foreign key of each row would take longer than all the rest.
      await sql.run('SET LOCAL session_replication_role = replica');
      await sql.run(FILL_DAYS, [id, FIRST_DAY, FIRST_DAY + DAYS * DAY_S]);
    });
    // As autovacuum would within minutes.
    await store.sql.run('VACUUM ANALYZE solutions');
    await store.sql.run('CHECKPOINT');
    const [size] = await store.sql.rows<{ rows: number; size: string }>(
      `SELECT count(*)::int AS rows, pg_size_pretty(pg_total_relation_size('solutions')) AS size FROM solutions`,
    );
    console.log(`${size.rows} simulated solutions, ${size.size}`);
  } finally {
    await store.close().then(database.stop);
  }
}

/** `fetch` costs more CPU than the answer does, on cores that it shares with the server. */
function download(url: string, key: string, agent: Agent) {
  return new Promise<Buffer[]>((resolve, reject) => {
    get(url, { agent, headers: { authorization: `Bearer ${key}` } }, (response) => {
      const chunks: Buffer[] = [];
      if (response.statusCode !== 200) reject(new Error(`${url}: ${response.statusCode}`));
      response.on('data', (chunk) => chunks.push(chunk)).on('end', () => resolve(chunks));
    }).on('error', reject);
  });
}

/** Each client asks for a random station and year, with no pause and no ETag. */
async function measure(server: TestServer, clients: number, durationS: number) {
  const agent = new Agent({ keepAlive: true });
  const timesMs: number[] = [];
  const end = performance.now() + durationS * 1000;
  const cpuBefore = cpuOf(server.process.pid).ownS;
  const ask = async () => {
    for (let count = 0; performance.now() < end; count++) {
      const start = FIRST_DAY + randomInt(DAYS - YEAR_DAYS) * DAY_S;
      const period = `from=${formatGpsTime(start)}&to=${formatGpsTime(start + YEAR_DAYS * DAY_S)}`;
      const url = `${server.url}${ARCHIVE}/stations/A${randomInt(MONITORS)}/series?${period}`;
      const began = performance.now();
      const chunks = await download(url, server.key, agent);
      timesMs.push(performance.now() - began);
      if (count === 0 && JSON.parse(Buffer.concat(chunks).toString()).items.length !== YEAR_DAYS) {
        throw new Error(`${url} is not a year`);
      }
    }
  };
  await Promise.all(Array.from({ length: clients }, ask));
  agent.destroy();
  timesMs.sort((a, b) => a - b);
  const percentile = (share: number) => +timesMs[Math.floor(share * timesMs.length)].toFixed(1);
  return {
    'per second': Math.round(timesMs.length / durationS),
    'median ms': percentile(0.5),
    'p95 ms': percentile(0.95),
    'p99 ms': percentile(0.99),
    'machine load': +loadavg()[0].toFixed(1),
    'server CPU ms each': +(
      (1000 * (cpuOf(server.process.pid).ownS - cpuBefore)) /
      timesMs.length
    ).toFixed(1),
  };
}

async function whileReprocessing<Result>({ client }: TestServer, work: () => Promise<Result>) {
  let working = true;
  const reprocessing = (async () => {
    while (working) {
      await client.post(`${networkPath('live')}/reprocess`);
      await client.settled('live');
    }
  })();
  return work().finally(() => ((working = false), reprocessing));
}

const data = await simulatedFolder('--references 4 --monitors 6 --days 5');
const env = { GROUNDSHIFT_THREADS: '', GROUNDSHIFT_REQUESTS_PER_MINUTE: 1e6 };
const server = await startServer({ env });
try {
  await server.client.createNetwork('live', data.table);
  for (const file of data.files) await server.client.upload('live', file);
  await server.client.settled('live');
  await fillArchive(server);
  await measure(server, CLIENTS, WARM_UP_S);
  console.table({
    '1 client': await measure(server, 1, PHASE_S),
    [`${CLIENTS} clients`]: await measure(server, CLIENTS, PHASE_S),
    [`${CLIENTS} clients, reprocessing`]: await whileReprocessing(server, () =>
      measure(server, CLIENTS, PHASE_S),
    ),
  });
} finally {
  await server.close();
  data.remove();
}
