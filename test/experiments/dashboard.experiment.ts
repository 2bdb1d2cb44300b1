/**
 * How the pages and the report cope with 500 stations, and with ten years of hourly solutions.
 * With a folder as its argument, it also leaves a screenshot of each page there.
 */
import { join } from 'node:path';
import { networkPath, startServer } from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import type { Page } from 'playwright-core';
import { launchBrowser, openTab, signIn, visit } from '../dashboard/browser.fixture';
import { seedNetwork } from '../dashboard/seeded-network.fixture';

const NETWORKS = [
  { name: '5 monitors', monitors: 5, days: 91, sessionHours: 24 },
  { name: '50 monitors', monitors: 50, days: 91, sessionHours: 24 },
  { name: '500 monitors', monitors: 500, days: 91, sessionHours: 24 },
  { name: 'ten years hourly', monitors: 1, days: 3653, sessionHours: 1 },
];
const screenshots = process.argv.at(2);

/** Resolves when the page has the answers that it asked for, and has drawn them. */
async function drawn(page: Page, pending: Set<unknown>) {
  do
    await page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done, 20)))');
  while (pending.size > 0);
}

/** Gives a function that measures an action. The processor time is that of the page's own thread. */
async function meterOf(page: Page) {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyS = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'TaskDuration',
    ).value;
  const pending = new Set();
  page.on('request', (request) => pending.add(request));
  page.on('requestfinished', (request) => pending.delete(request));
  page.on('requestfailed', (request) => pending.delete(request));
  return async (action: () => Promise<unknown>) => {
    const [busyBefore, began] = [await busyS(), performance.now()];
    await action();
    await drawn(page, pending);
    return { waitMs: performance.now() - began, busyMs: ((await busyS()) - busyBefore) * 1000 };
  };
}

function stepsIn(page: Page, network: string): Record<string, () => Promise<unknown>> {
  const open = (address: string) => () => visit(page, `networks/${network}/${address}`);
  const click = (name: string) => () =>
    page.getByRole('button', { name, exact: true }).dispatchEvent('click');
  return {
    overview: open(''),
    'sort its table': click('Up, mm/yr'),
    'zoom its map': click('Monitors'),
    coverage: open('coverage?days=91'),
    stations: open('stations'),
    'station page': open('stations/M0'),
    'zoom to a month': click('Month'),
  };
}

const database = await testDatabase();
const server = await startServer({ env: { DATABASE_URL: database.url } });
const browser = await launchBrowser();
try {
  for (const network of NETWORKS) await seedNetwork(server.client, database.store, network);
  const { page, faults } = await openTab(browser, server.url);
  await signIn(page, server.key);
  // Compiles the code of every page before anything is measured.
  for (const step of Object.values(stepsIn(page, NETWORKS[1].name))) await step();
  const measure = await meterOf(page);
  const table: Record<string, Record<string, string>> = {};
  for (const { name } of NETWORKS) {
    for (const [step, action] of Object.entries(stepsIn(page, name))) {
      const { waitMs, busyMs } = await measure(action);
      table[step] = { ...table[step], [name]: `${waitMs.toFixed(0)} (${busyMs.toFixed(0)})` };
      if (screenshots)
        await page.screenshot({
          path: join(screenshots, `${name} ${step}.png`.replaceAll('/', ' ')),
        });
    }
    const began = performance.now();
    const report = await server.client.get(`${networkPath(name)}/report.html`);
    const reportMs = performance.now() - began;
    table.report = {
      ...table.report,
      [name]: `${reportMs.toFixed(0)}, ${(report.length / 1e6).toFixed(2)} MB`,
    };
  }
  console.log('Milliseconds until drawn, and in brackets those of processor time in the page:');
  console.table(table);
  if (faults.length > 0) throw new Error(faults.join('\n'));
} finally {
  await browser.close();
  await server.close();
  await database.close();
}
