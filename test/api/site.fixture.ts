import { afterAll, beforeAll } from 'vitest';
import {
  type ApiClient,
  networkPath,
  simulatedFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';

export const DAYS = 4;
export const SITE = networkPath('site');
export const SERIES = `${SITE}/stations/M001/series`;
export const MAX_UPLOAD_MB = 3;

export let server: TestServer;
export let client: ApiClient;
export let data: Awaited<ReturnType<typeof simulatedFolder>>;

/** Serves a solved network, `site`, for the tests of one file. */
export function serveSite() {
  beforeAll(async () => {
    data = await simulatedFolder(
      `--references 3 --monitors 2 --days ${DAYS} --interval 60 --step M001:2:0,0,-50`,
    );
    server = await startServer({
      env: {
        GROUNDSHIFT_MAX_UPLOAD_MB: MAX_UPLOAD_MB,
        GROUNDSHIFT_TILE_URL: 'https://{s}.tiles.example/{z}/{x}/{y}.png',
      },
    });
    client = server.client;
    await client.createNetwork('site', data.table);
    await client.post(`${SITE}/pairs`, { first: 'm002', second: 'M001' });
    for (const file of data.files) await client.upload('site', file);
    await client.settled('site');
  });
  afterAll(async () => {
    await server.close();
    data.remove();
  });
}
