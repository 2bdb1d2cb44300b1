import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { describe, test } from 'vitest';
import { ORBIT_PRESETS } from '@groundshift/contracts';
import { writeAntex, writeSp3 } from '@groundshift/formats';
import { archiveWithLogin, ftpServer, hasFtpServer } from './archives.fixture';
import { addSource, listen, LOOPBACK } from './loopback.fixture';
import {
  filesOf,
  hasOpenssl,
  hour,
  inScratch,
  PASSWORD,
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

  /** A network with a day's data, which is all that a supplier waits for. */
  async function suppliers(network: string) {
    await newNetwork(network);
    await server.client.upload(network, 'M001.rnx', rinexOf('M001', hour));
    let count = 0;
    return (settings: object) =>
      addSource(server.client, network, {
        kind: 'orbits',
        name: `${++count}`,
        retry_s: 0.5,
        ...settings,
      });
  }
  const hasFile = ({ files }) => files?.last_name;
  const login = { username: 'user', password: PASSWORD };

  test('a login on another host gets the password only if it is named, and its cookie is kept', async ({
    expect,
  }) => {
    const files = new Map([['/brdc091', navigationOf(hour)]]);
    const [named, unnamed] = await Promise.all(
      [0, 1].map(() => kept(archiveWithLogin(files, PASSWORD))),
    );
    const add = await suppliers('login');
    const trusting = { url: `${named.origin}/brdc{ddd}`, login_hosts: [named.loginOrigin] };
    await (await add({ ...trusting, ...login })).until(hasFile);
    const logins = named.authorizations.length;
    const waiting = await add({ ...trusting, ...login, url: `${named.origin}/absent{ddd}` });
    await waiting.until(({ problems }) => problems.some(({ count }) => count > 2));
    expect(named.authorizations).toHaveLength(logins + 1);
    await (await add({ ...trusting, ...login, password: 'wrong' })).shows('wrong-password');

    const wary = await add({ url: `${unnamed.origin}/brdc{ddd}`, ...login });
    expect((await wary.shows('login-needed')).message).toContain(unnamed.loginOrigin);
    expect(new Set(unnamed.authorizations)).toEqual(new Set([undefined]));
    const widened = {
      kind: 'orbits',
      name: 'w',
      url: `${unnamed.origin}/brdc{ddd}`,
      login_hosts: [unnamed.loginOrigin],
    };
    expect(
      await server.client.send('PUT', wary.path, widened).then(() => server.client.get(wary.path)),
    ).toMatchObject({ has_password: false });
  });

  test.runIf(hasFtpServer && hasOpenssl)('FTP and FTPS', async ({ expect }) => {
    const root = inScratch('ftp');
    mkdirSync(root);
    writeFileSync(inScratch('ftp', 'brdc091'), navigationOf(hour));
    const certified = (name: string) => ({
      cert: inScratch(`${name}.pem`),
      key: inScratch(`${name}.key`),
    });
    const [plain, secure, unknown] = await Promise.all(
      [{}, certified('trusted'), certified('unknown')].map((tls) =>
        kept(ftpServer(root, PASSWORD, tls)),
      ),
    );
    const add = await suppliers('ftp');
    const from = (scheme: string, { port }: typeof plain, settings = {}, name = 'brdc') =>
      add({ url: `${scheme}://${LOOPBACK}:${port}/${name}{ddd}`, ...settings });
    const taken = async (adding: ReturnType<typeof add>) =>
      (await adding).until(({ state, files }) => state === 'working' && files?.waiting === 0);
    await (await from('ftps', secure, login)).until(hasFile);
    await Promise.all([
      taken(from('ftp', plain)),
      from('ftp', plain, {}, 'absent').then(({ shows }) => shows('not-published')),
      from('ftp', plain, { ...login, password: 'wrong' }).then(({ shows }) =>
        shows('wrong-password'),
      ),
      from('ftps', unknown, login).then(({ shows }) => shows('tls-failed')),
      from('ftps', plain, login).then(({ shows }) => shows('download-failed')),
      from('ftp', secure, login).then(({ shows }) => shows('download-failed')),
    ]);
    expect((await filesOf('ftp')).find(({ name }) => name === 'brdc091')).toMatchObject({
      state: 'ingested',
    });
  });

  test("a preset's ultra-rapid orbits come from the day before, until a later file is there", async ({
    expect,
  }) => {
    const sp3 = writeSp3(simulation.preciseOrbits(hour).precise);
    const pathOf = (stamp: string) =>
      `/root_ftp/IGS/products/1734/IGS0OPSULT_2013${stamp}_02D_15M_ORB.SP3.gz`;
    const published = new Map([
      [pathOf('0900600'), sp3],
      [pathOf('0900000'), sp3],
      ['/pub/station/general/igs20.atx', writeAntex(simulation.calibrations)],
    ]);
    const { port } = await kept(
      listen(
        createHttpServer(({ url = '' }, response) =>
          response.writeHead(published.has(url) ? 200 : 404).end(published.get(url)),
        ),
      ),
    );
    const add = await suppliers('presets');
    // The preset's own paths, on a local server.
    const mirrored = (preset: keyof typeof ORBIT_PRESETS) =>
      add({
        preset,
        url: ORBIT_PRESETS[preset].url.replace(/^https:\/\/[^/]+/, `http://${LOOPBACK}:${port}`),
      });
    await (await mirrored('igs-antex')).until(hasFile);
    const source = await mirrored('bkg-ultra-rapid');
    expect((await source.until(hasFile)).files?.last_name).toContain('_20130900600_');
    published.set(pathOf('0910000'), sp3);
    const { files } = await source.until(({ files }) =>
      files?.last_name?.includes('_20130910000_'),
    );
    expect(files).toMatchObject({ taken: 2, waiting: 0 });
  });

  test('a preset fills in its archive and its login host', async ({ expect }) => {
    // Disabled, and in a network without data, so that nothing is asked of the archive.
    await newNetwork('named');
    const settings = { kind: 'orbits', name: 'final', preset: 'cddis-final', enabled: false };
    const { path } = await addSource(server.client, 'named', settings);
    expect(await server.client.get(path)).toMatchObject({
      url: expect.stringMatching(/^https:\/\/cddis.*IGS0OPSFIN/),
      login_hosts: ['urs.earthdata.nasa.gov'],
      every_hours: 24,
    });
  });
});

test('nothing failed', ({ expect }) => {
  expect(loggedErrors()).toEqual([]);
});
