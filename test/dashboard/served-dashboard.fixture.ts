import { startServer, type TestServer } from '@groundshift/testing';
import { testDatabase } from '@groundshift/testing-database';
import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser, openTab } from './browser.fixture';

type Served = Awaited<ReturnType<typeof openTab>> & {
  database: Awaited<ReturnType<typeof testDatabase>>;
  server: TestServer;
  browser: Browser;
};

/** Gives a suite a server of its own and a tab on it. A fault of the page fails the test that met it. */
export function serveDashboard(onceOpen: (served: Served) => unknown) {
  const served = {} as Served;
  beforeAll(async () => {
    [served.database, served.browser] = await Promise.all([testDatabase(), launchBrowser()]);
    served.server = await startServer({
      env: { DATABASE_URL: served.database.url, GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback' },
    });
    await onceOpen(Object.assign(served, await openTab(served.browser, served.server.url)));
  });
  afterEach(() => expect(served.faults).toEqual([]));
  afterAll(async () => {
    await served.browser?.close();
    await served.server?.close();
    await served.database?.close();
  });
}
