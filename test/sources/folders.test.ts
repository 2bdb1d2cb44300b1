import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, type ExpectStatic, test } from 'vitest';
import { networkPath } from '@groundshift/testing';
import {
  addFolder,
  epochsStored,
  filesOf,
  hour,
  hours,
  inScratch,
  loggedErrors,
  navigationOf,
  newNetwork,
  rinexOf,
  server,
  serveSources,
  simulation,
  solved,
} from './server.fixture';

async function expectHalvesToEndAsOne(
  expect: ExpectStatic,
  network: string,
  pause: () => Promise<unknown>,
) {
  const folder = inScratch(network);
  for (const id of ['R001', 'R002', 'R003'])
    writeFileSync(join(folder, `${id}.rnx`), rinexOf(id, hour));
  writeFileSync(join(folder, 'orbits.rnx'), navigationOf(hour));
  const [path, whole] = [join(folder, 'M001.rnx'), rinexOf('M001', hour)];
  writeFileSync(path, whole.subarray(0, whole.length >> 1));
  await pause();
  appendFileSync(path, whole.subarray(whole.length >> 1));
  const written = statSync(path);

  await epochsStored(network, 120);
  const series = await solved(network, 'M001', 1);
  expect(series).toMatchObject([{ status: 'fixed' }]);
  const truth = simulation.truePosition('M001', hour);
  const [{ x_m, y_m, z_m }] = series;
  expect(Math.hypot(x_m - truth[0], y_m - truth[1], z_m - truth[2])).toBeLessThan(0.02);
  const files = (await filesOf(network)).filter(({ name }) => name === 'M001.rnx');
  expect(files).toMatchObject([{ size_bytes: whole.length, warnings: [] }]);
  expect(statSync(path)).toMatchObject({ mtimeMs: written.mtimeMs, ctimeMs: written.ctimeMs });
  return { series, names: readdirSync(folder) };
}

serveSources();

describe.concurrent('while the server runs', () => {
  test('--watch makes the network, and waits for the second half of a file', async ({ expect }) => {
    const { series, names } = await expectHalvesToEndAsOne(expect, 'watched', () => sleep(10_000));
    expect(series[0].revision).toBe(1);
    expect(names).toHaveLength(6);
  });

  test('a first half that was read is replaced by the whole file', async ({ expect }) => {
    const source = await addFolder(await newNetwork('halves'));
    await expectHalvesToEndAsOne(expect, 'halves', () =>
      Promise.all([sleep(10_000), solved('halves', 'M001', 1)]),
    );
    await source.until(({ files }) => files?.taken === 6 && files.waiting === 0);
  });

  test('a name that is used again for later data loses nothing', async ({ expect }) => {
    const source = await addFolder(await newNetwork('reused', '24h'));
    for (const [index, span] of hours.slice(0, 2).entries()) {
      writeFileSync(inScratch('reused', 'latest.part'), rinexOf('M001', span));
      renameSync(inScratch('reused', 'latest.part'), inScratch('reused', 'latest.obs'));
      await source.until(({ files }) => files?.taken === index + 1);
    }
    await epochsStored('reused', 240);
    expect((await filesOf('reused')).map(({ name }) => name)).toEqual(['latest.obs', 'latest.obs']);
  });

  test('a folder that is away, and a link out of it, show in the health', async ({ expect }) => {
    const path = inScratch('mounted-later');
    const source = await addFolder(await newNetwork('away'), { path });
    expect((await source.shows('unreadable-file')).message).toContain(path);
    mkdirSync(join(path, '2013'), { recursive: true });
    writeFileSync(join(path, '2013', 'M001.rnx'), rinexOf('M001', hour));
    symlinkSync(inScratch('watched', 'stations.csv'), join(path, 'outside.rnx'));
    await source.until(
      ({ files, message }) => files?.taken === 1 && message?.includes('outside.rnx'),
    );
    expect((await filesOf('away')).map(({ name }) => name)).toEqual(['2013/M001.rnx']);
  });
});

test('nothing failed', ({ expect }) => {
  expect(loggedErrors()).toEqual([]);
});

test('files that came while the server was down are taken, and no others again', async ({
  expect,
}) => {
  const sources = `${networkPath('watched')}/sources`;
  expect(await server.process.stop()).toBe(0);
  writeFileSync(inScratch('halves', 'M002.rnx'), rinexOf('M002', hour));
  await server.restart();
  await solved('halves', 'M002', 1);
  expect(await filesOf('halves')).toHaveLength(6);
  expect(await server.client.all(sources)).toMatchObject([
    { health: { files: { taken: 5, waiting: 0 } } },
  ]);
});
