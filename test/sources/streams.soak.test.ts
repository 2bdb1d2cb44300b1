import { readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, test } from 'vitest';
import { formatGpsTime } from '@groundshift/geodesy';
import { freePort, networkPath } from '@groundshift/testing';
import { listen, LOOPBACK, patiently, rtcmOf, scriptedServer, tableOf } from './loopback.fixture';
import {
  addStream,
  caster,
  epochsStored,
  hasOpenssl,
  hour,
  hours,
  ids,
  inScratch,
  kept,
  loggedErrors,
  monitor,
  monitorBytes,
  navigationOf,
  newNetwork,
  ntrip,
  PASSWORD,
  rinexOf,
  scratch,
  server,
  serveSources,
  settled,
  simulation,
  solved,
  threeHours,
} from './server.fixture';

serveSources();

describe.concurrent('while the server runs', () => {
  test('RTCM streams give the hourly solutions of the same data as RINEX', async ({ expect }) => {
    await Promise.all([newNetwork('streamed'), newNetwork('uploaded')]);
    for (const id of ids)
      await server.client.upload('uploaded', `${id}.rnx`, rinexOf(id, threeHours));
    await server.client.upload('uploaded', 'orbits.rnx', navigationOf(threeHours));
    const streams = ids.map((id, index) => {
      const { station, ephemerides, epochs } = rtcmOf(simulation, id, threeHours, {
        msm: index % 2 ? 4 : 7,
      });
      return [id, [ephemerides, ...epochs.slice(0, 5), station, ...epochs.slice(5)]];
    });
    const { port } = await kept(listen(createHttpServer(caster(Object.fromEntries(streams)))));
    for (const id of ids) {
      await addStream(
        'streamed',
        port,
        ntrip({ name: id, mountpoint: id, station: id, silence_s: 600 }),
      );
    }

    for (const id of ids) await epochsStored('streamed', 360, id);
    const differencesMm = [];
    for (const id of ['M001', 'M002']) {
      const [streamed, uploaded] = [
        await solved('streamed', id, 3),
        await solved('uploaded', id, 3),
      ];
      expect(streamed.map(({ start }) => start)).toEqual(
        hours.map(({ start }) => formatGpsTime(start)),
      );
      for (const [at, one] of streamed.entries()) {
        expect(one.status).toBe('fixed');
        const partsM = ['x_m', 'y_m', 'z_m'].map((axis) => one[axis] - uploaded[at][axis]);
        differencesMm.push(1000 * Math.hypot(...partsM));
      }
    }
    console.log(`Streamed against RINEX: at most ${Math.max(...differencesMm).toFixed(2)} mm`);
    expect(Math.max(...differencesMm)).toBeLessThan(1);
  });

  test('late observations and late ephemerides solve a session again', async ({ expect }) => {
    await newNetwork('late');
    const feed = async (station: string | null, bytes: Uint8Array[]) => {
      const { port } = await kept(scriptedServer((socket) => socket.write(Buffer.concat(bytes))));
      return addStream('late', port, { station, silence_s: 600 });
    };
    // With no ephemerides in it, RTCM of another week cannot be dated. So these come as files.
    for (const id of ['R001', 'R002', 'R003', 'M002'])
      await server.client.upload('late', `${id}.rnx`, rinexOf(id, hour));
    await settled('late');
    expect(await server.client.series('late', 'M002')).toMatchObject([{ status: 'rejected' }]);
    await feed(null, [monitorBytes(0, 1)]);
    await solved('late', 'M002', 1);

    await feed('M001', [monitorBytes(0, 80)]);
    const [early] = await solved('late', 'M001', 1);
    await feed('M001', [monitorBytes(80)]);
    await epochsStored('late', 120);
    const [whole] = await solved('late', 'M001', 1);
    expect(whole.revision).toBeGreaterThan(early.revision);
    expect([whole.x_m, whole.y_m, whole.z_m]).not.toEqual([early.x_m, early.y_m, early.z_m]);
  });

  test('a stream of ephemerides alone needs no epoch', async ({ expect }) => {
    const { port } = await kept(scriptedServer((socket) => socket.write(monitor.ephemerides)));
    const source = await addStream(await newNetwork('ephemerides'), port, {
      station: null,
      silence_s: 600,
    });
    const { ephemerides } = simulation.broadcastOrbits(hour);
    const health = await source.until(({ stream }) => stream?.ephemerides === ephemerides.length);
    expect(health).toMatchObject({ state: 'working', problems: [], stream: { connections: 1 } });
  });

  test('cut connections and garbage between frames lose no whole frame', async ({ expect }) => {
    const noise = Buffer.from(
      '$GPGGA,,,,,,0,,,,,,,,*66\r\n\xd3\x00\x05noise\xff\xff\xff',
      'latin1',
    );
    const { port } = await kept(
      scriptedServer(async (socket, connection) => {
        if (connection === 0)
          return socket.end(
            Buffer.concat([monitorBytes(0, 40), monitor.epochs[40].subarray(0, 50)]),
          );
        if (connection === 1)
          return (
            socket.write(monitorBytes(40, 80)) && sleep(1000).then(() => socket.resetAndDestroy())
          );
        socket.write(
          Buffer.concat([
            monitorBytes(0, 0),
            ...monitor.epochs.slice(80).flatMap((epoch) => [noise, epoch]),
          ]),
        );
      }),
    );
    const source = await addStream(await newNetwork('cut'), port);
    const health = await source.until(
      ({ stream, state }) => stream?.epochs === 120 && state === 'working',
    );
    expect(health.stream).toMatchObject({
      connections: 3,
      last_epoch: formatGpsTime(hour.end - 30),
    });
    expect(health.stream?.skipped_bytes).toBeGreaterThanOrEqual(40 * noise.length);
    expect(health.problems.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['connection-closed', 'skipped-bytes', 'bad-checksum']),
    );
    expect(await epochsStored('cut', 120)).toMatchObject({ gaps: 0 });
  });

  test('a wrong password is shown, and a stream starts once it is put right', async ({
    expect,
  }) => {
    const { port } = await kept(listen(createHttpServer(caster({ M001: [monitorBytes()] }))));
    const source = await addStream(
      await newNetwork('password'),
      port,
      ntrip({ password: `not ${PASSWORD}` }),
    );
    expect(await source.shows('wrong-password')).toMatchObject({ state: 'failing' });
    const settings = ntrip({ name: 'put right', host: LOOPBACK, port, station: 'm001' });
    await server.client.send('PUT', source.path, settings);
    await source.until(({ state }) => state === 'working');

    const put = (changes: object) =>
      server.client.send('PUT', source.path, { ...settings, password: undefined, ...changes });
    const same = await put({ enabled: false });
    expect(same).toMatchObject({
      has_password: true,
      station: 'M001',
      health: { state: 'disabled' },
    });
    expect(JSON.stringify(same)).not.toContain(PASSWORD);
    expect(await put({ enabled: false, tls: true })).toMatchObject({ has_password: false });
  });

  test.for([
    ['SOURCETABLE 200 OK\r\n\r\n', 1],
    ['HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable\r\n\r\n', 2],
  ] as const)(
    'a sourcetable in place of a stream is survived: %j',
    async ([head, version], { expect }) => {
      const table = `${head}STR;M00100CHN0;Site;RTCM 3.3;\r\nSTR;OTHER;;\r\nENDSOURCETABLE\r\n`;
      const { port } = await kept(
        scriptedServer((socket, connection) =>
          connection === 0
            ? socket.end(table)
            : socket.write(Buffer.concat([Buffer.from('ICY 200 OK\r\n'), monitorBytes()])),
        ),
      );
      const source = await addStream(await newNetwork(`table${version}`), port, ntrip());
      const { problems, stream } = await source.until(({ stream }) => stream?.epochs === 120);
      expect(problems.find(({ code }) => code === 'sourcetable')?.message).toContain(
        'but has M00100CHN0.',
      );
      expect(stream?.skipped_bytes).toBe(0);
    },
  );

  test('a silent stream, and one of noise, are connected anew', async ({ expect }) => {
    let greeting: Buffer | string = monitorBytes(0, 60);
    const { port } = await kept(scriptedServer((socket) => socket.write(greeting)));
    const source = await addStream(await newNetwork('silent'), port, {
      silence_s: 2,
      interval_s: 60,
    });
    await source.until(({ stream }) => stream?.epochs);
    await source.shows('silent');
    greeting = 'noise';
    await source.shows('no-frames');
    greeting = monitorBytes(60);
    await source.until(({ stream }) => stream?.last_epoch === formatGpsTime(hour.end - 60));
    await server.client.send('DELETE', source.path);
    expect(await epochsStored('silent', 60)).toMatchObject({ interval_s: 60 });
  });

  test("another station's stream is refused, even if it tells its position late", async ({
    expect,
  }) => {
    const { port, sockets } = await kept(
      scriptedServer((socket) =>
        socket.write(Buffer.concat([monitor.ephemerides, ...monitor.epochs.slice(0, 60)])),
      ),
    );
    const source = await addStream(await newNetwork('swapped'), port, {
      station: 'M002',
      silence_s: 600,
    });
    const solutions = async () => (await server.client.series('swapped', 'M002')).length;
    await patiently('a solution', solutions);
    for (const socket of sockets) socket.write(monitorBytes(60));
    expect(await source.shows('station-misplaced')).toMatchObject({
      state: 'failing',
      message: expect.stringContaining('from M001'),
    });
    await patiently('its withdrawal', async () => (await solutions()) === 0);
  });

  test.runIf(hasOpenssl)('TLS works with a trusted certificate only', async ({ expect }) => {
    await newNetwork('tls');
    const [trusted, unknown] = await Promise.all(
      ['trusted', 'unknown'].map(async (name) => {
        const [key, cert] = ['key', 'pem'].map((ending) =>
          readFileSync(inScratch(`${name}.${ending}`)),
        );
        const { port } = await kept(
          listen(createHttpsServer({ key, cert }, caster({ M001: [monitorBytes()] }))),
        );
        return addStream('tls', port, ntrip({ tls: true }));
      }),
    );
    await trusted.until(({ stream }) => stream?.epochs === 120);
    expect((await unknown.shows('tls-failed')).stream?.bytes).toBe(0);
  });

  test('tenants name no folder, no URL and no address that is not allowed', async ({ expect }) => {
    const { key } = await server.client.post('/v1/keys', { tenant: 'utility', role: 'admin' });
    const tenant = server.client.withKey(key);
    await tenant.createNetwork('own', tableOf(simulation));
    const codeOf = async (settings: object) => {
      const { status, body } = await tenant.request('POST', `${networkPath('own')}/sources`, {
        name: 'a',
        enabled: false,
        ...settings,
      });
      return status === 201 ? 'created' : body.code;
    };
    const tcp = { kind: 'tcp', host: LOOPBACK, port: await freePort(), station: 'M001' };
    expect(await codeOf({ kind: 'folder', path: scratch.path })).toBe('operator-only');
    expect(await codeOf({ kind: 'orbits', url: `http://${LOOPBACK}:${tcp.port}/{ddd}` })).toBe(
      'operator-only',
    );
    expect(await codeOf({ ...tcp, host: '::1' })).toBe('address-refused');
    expect(await codeOf({ ...tcp, station: 'NONE' })).toBe('unknown-station');
    expect([await codeOf(tcp), await codeOf(tcp)]).toEqual(['created', 'source-exists']);
  });
});

test('no password reaches the log, and nothing failed', async ({ expect }) => {
  const { stderr } = server.process;
  expect(stderr).toContain('wrong-password');
  for (const secret of [PASSWORD, Buffer.from(`user:${PASSWORD}`).toString('base64')])
    expect(stderr).not.toContain(secret);
  expect(loggedErrors()).toEqual([]);
});
