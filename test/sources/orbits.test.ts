import { createServer as createHttpServer } from 'node:http';
import { describe, test } from 'vitest';
import { writeSp3 } from '@groundshift/formats';
import { addSource, listen, LOOPBACK } from './loopback.fixture';
import {
  filesOf,
  hour,
  ids,
  kept,
  loggedErrors,
  navigationOf,
  newNetwork,
  rinexOf,
  server,
  serveSources,
  simulation,
  solved,
} from './server.fixture';

serveSources();

describe.concurrent('while the server runs', () => {
  test('orbits are asked for until they are published, and better ones solve again', async ({
    expect,
  }) => {
    const asked: string[] = [];
    const published = new Map<string, string>();
    const { port } = await kept(
      listen(
        createHttpServer(({ url = '' }, response) => {
          asked.push(url);
          if (url.startsWith('/old'))
            return response.writeHead(302, { location: url.slice(4) }).end();
          response.writeHead(published.has(url) ? 200 : 404).end(published.get(url));
        }),
      ),
    );
    const supplier = (path: string) =>
      addSource(server.client, 'orbits', {
        kind: 'orbits',
        name: path,
        url: `http://${LOOPBACK}:${port}${path}`,
        retry_s: 0.5,
      });
    await newNetwork('orbits');
    const [broadcast, final] = [
      await supplier('/old/{yyyy}/brdc{ddd}0.{yy}n'),
      await supplier('/{wwww}/igs{wwww}{d}.sp3'),
    ];
    await broadcast.until(({ state }) => state === 'working');
    expect(asked).toEqual([]);

    for (const id of ids.slice(0, 4))
      await server.client.upload('orbits', `${id}.rnx`, rinexOf(id, hour));
    expect(await broadcast.shows('not-published')).toMatchObject({
      state: 'working',
      files: { waiting: 1 },
    });
    published.set('/2013/brdc0910.13n', 'Down for maintenance');
    await broadcast.shows('not-a-product');
    published.set('/2013/brdc0910.13n', navigationOf(hour));
    const [first] = await solved('orbits', 'M001', 1);
    await broadcast.until(({ state, files }) => state === 'working' && files?.waiting === 0);
    asked.length = 0;

    published.set('/1734/igs17341.sp3', writeSp3(simulation.preciseOrbits(hour).precise));
    await final.until(({ files }) => files?.taken === 1);
    expect((await solved('orbits', 'M001', 1))[0].revision).toBe(first.revision + 1);
    expect(new Set(asked)).toEqual(new Set(['/1734/igs17341.sp3']));
    expect((await filesOf('orbits')).filter(({ state }) => state !== 'ingested')).toEqual([]);
  });
});

test('nothing failed', ({ expect }) => {
  expect(loggedErrors()).toEqual([]);
});
