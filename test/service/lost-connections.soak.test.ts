import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { startDatabase } from '@groundshift/runtime';
import {
  coordinates,
  eventually,
  groundshift,
  networkPath,
  simulatedFolder,
  startCuttingRelay,
  startServer,
} from '@groundshift/testing';

const PATH = networkPath('site');

let data: Awaited<ReturnType<typeof simulatedFolder>>;
let expected: string;
beforeAll(async () => {
  data = await simulatedFolder('--references 3 --monitors 1 --days 1 --interval 60');
  const out = join(data.path, 'out');
  await groundshift(['process', data.path, '--out', out]);
  expected = readFileSync(join(out, 'solutions.csv'), 'utf8');
  return data.remove;
});

test.concurrent.for(['request', 'answer'] as const)(
  'serve starts and solves although it loses the %s of every statement once',
  async (loss, { onTestFinished }) => {
    const database = await startDatabase({});
    onTestFinished(database.stop);
    const relay = await startCuttingRelay(database.url, loss);
    onTestFinished(relay.close);
    const env = { DATABASE_URL: relay.url, GROUNDSHIFT_LEASE_SECONDS: 2 };
    const server = await startServer({ env });
    onTestFinished(server.close);
    const insist = async (method: string, path: string, body?: unknown) => {
      const answer = await eventually(`${method} ${path}`, async () => {
        expect(server.process.isRunning, server.process.stderr.slice(-3000)).toBe(true);
        // An answer that is streamed has sent its status already, so it can only be broken off.
        const one = await server.client.request(method, path, body).catch((error) => {
          if (!path.endsWith('.csv') || error.message !== 'terminated') throw error;
        });
        return one?.status !== 503 && one;
      });
      // 409: the network was made, and the answer lost.
      expect([200, 201, 202, 409], JSON.stringify(answer.body)).toContain(answer.status);
      return answer.body;
    };

    await insist('POST', '/v1/networks', { name: 'site' });
    await insist('PUT', `${PATH}/stations`, data.table);
    for (const file of data.files)
      await insist('POST', `${PATH}/files?name=${basename(file)}`, readFileSync(file));
    const status = await eventually('the network to settle', async () => {
      const one = await insist('GET', `${PATH}/status`);
      return one.pending === 0 && one;
    });

    expect(status).toMatchObject({ failed: 0, files: data.files.length });
    expect(expected).toContain(',corrected,fixed,');
    expect(coordinates(await insist('GET', `${PATH}/solutions.csv`))).toEqual(
      coordinates(expected),
    );
    expect([...relay.cuts].join()).toMatch(/INSERT INTO solutions/);
    expect(await server.process.stop()).toBe(0);
  },
);
