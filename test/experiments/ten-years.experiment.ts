// npm run experiment -- ten-years [--monitors N] [--years N]
// Stores years of hourly solutions. It measures the CPU time of one more against that with a month of them,
// and the server's peak memory under the requests that read the most.
import { loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { startDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import { eventually, networkPath, startServer } from '@groundshift/testing';
import { familyCpuS, peakMb } from '../bench/process-tree';
import { addSolution, fillSeries } from '../operations/long-series.fixture';

const MONTH_HOURS = 720;
const YEAR_HOURS = 8766;
const LONGEST_MS = 3_600_000;

const { values } = parseArgs({
  options: {
    monitors: { type: 'string', default: '50' },
    years: { type: 'string', default: '10' },
  },
});
const [monitors, hours] = [Number(values.monitors), Math.round(Number(values.years) * YEAR_HOURS)];
const server = await startServer();
const database = await startDatabase({ dataDirectory: server.dataDir });
const store = Store.connect(database.url);

async function filledNetwork(name: string, count: number, length: number) {
  const rows = Array.from({ length: count }, (_, rank) => ({ id: `M${rank}`, role: 'monitor' }));
  await server.client.createNetwork(name, rows, { session: '1h' });
  const network = (await store.networks.named(await store.tables.tenant('default'), name))!;
  for (const { seriesId } of network.stations) await fillSeries(store, seriesId, length);
  await store.sql.run('VACUUM ANALYZE solutions');
  const add = async (seriesId: number, hour: number, upMm: number) => {
    await addSolution(store, network.id, seriesId, hour, upMm);
    await eventually(
      'the statistics',
      async () => (await store.dispatch.counts(network.id)).every(({ kind }) => kind !== 'series'),
      LONGEST_MS,
    );
  };
  for (const { seriesId } of network.stations) await add(seriesId, length, 0);
  const [{ seriesId }] = network.stations;
  await add(seriesId, length + 1, 0);
  /** Of the server and its database, as the mean over so many new solutions. */
  return async (solutions: number) => {
    const noiseMm = () => (Math.random() + Math.random() + Math.random() - 1.5) * 4;
    const before = familyCpuS(server.process.pid);
    for (let at = 0; at < solutions; at++) await add(seriesId, length + 2 + at, noiseMm());
    return Math.round((1000 * (familyCpuS(server.process.pid) - before)) / solutions);
  };
}

try {
  const monthMs = await (await filledNetwork('month', 1, MONTH_HOURS))(30);
  // So many that one of them is due for the whole analysis.
  const longMs = await (
    await filledNetwork('long', monitors, hours)
  )(Math.ceil(hours / MONTH_HOURS));
  console.log(
    `CPU for one new solution: ${monthMs} ms with a month, ${longMs} ms with ${values.years} years`,
  );
  console.log(`Peak memory so far: ${peakMb(server.process.pid).toFixed(0)} MB`);
  await store.close().then(database.stop);
  await server.restart();
  const station = 'stations/M0';
  for (const route of [
    'summary',
    'report.html',
    'solutions.csv',
    `${station}/plot`,
    `${station}/analysis?mode=direct`,
    'report.html?from=2014-01-02',
  ]) {
    const began = performance.now();
    const answer = await fetch(`${server.url}${networkPath('long')}/${route}`, {
      headers: { authorization: `Bearer ${server.key}` },
    });
    let bytes = 0;
    for await (const chunk of answer.body as unknown as AsyncIterable<Uint8Array>)
      bytes += chunk.length;
    console.log(
      `${route}: ${answer.status}, ${(bytes / 1e6).toFixed(1)} MB in ${((performance.now() - began) / 1000).toFixed(0)} s; ` +
        `peak ${peakMb(server.process.pid).toFixed(0)} MB, load ${loadavg()[0].toFixed(0)}`,
    );
  }
} finally {
  await server.close();
}
