import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { gunzipSync } from 'node:zlib';
import { connectAsync } from 'mqtt';
import pg from 'pg';
import { describe, type ExpectStatic, test } from 'vitest';
import { decodeEpochBlock, isSolvedSystem, mergeObservations } from '@groundshift/observations';
import { startDatabase } from '@groundshift/runtime';
import {
  Child,
  findProgram,
  freePort,
  hasProgram,
  hasSharedData,
  networkPath,
  sharedData,
} from '@groundshift/testing';
import { decode } from '../../libs/gnss/receiver-logs/src/decoding.fixture';
import { differenceCounts } from '../receiver-logs/convbin.fixture';
import { addSource, LOOPBACK, patiently, scriptedServer } from './loopback.fixture';
import {
  closers,
  epochsStored,
  filesOf,
  hasOpenssl,
  inScratch,
  kept,
  loggedErrors,
  monitor,
  monitorBytes,
  newNetwork,
  PASSWORD,
  server,
  serveSources,
  settled,
} from './server.fixture';

const ownPorts: number[] = [];
serveSources(async () => {
  const first = await freePort();
  ownPorts.push(first, first + 1);
  const tls = {
    GROUNDSHIFT_CASTER_TLS_CERTIFICATE: inScratch('trusted.pem'),
    GROUNDSHIFT_CASTER_TLS_KEY: inScratch('trusted.key'),
  };
  return {
    args: ['--caster-port', '0'],
    env: { GROUNDSHIFT_PUSH_PORTS: ownPorts.join('-'), ...(hasOpenssl && tls) },
  };
});

const addPush = (network: string, settings: object = {}) =>
  addSource(server.client, network, {
    kind: 'ntrip-push',
    name: 'push',
    station: 'M001',
    ...settings,
  });
type Push = Awaited<ReturnType<typeof addPush>>;

function open(port: number, words: string | Uint8Array = '', socket = connect(port, LOOPBACK)) {
  let answer = '';
  socket.on('error', () => undefined).on('data', (bytes) => (answer += bytes));
  socket.write(words);
  closers.push(() => socket.destroy());
  const closed = new Promise<string>((resolve) => socket.once('close', () => resolve(answer)));
  return { socket, closed, answered: () => patiently('an answer', () => answer) };
}

const sourceLine = ({ made }: Push, password = made.password) =>
  `SOURCE ${password} /${made.mountpoint}\r\nSource-Agent: NTRIP test\r\n\r\n`;
const logIn = (source: Push, password?: string) =>
  open(source.made.address.port, sourceLine(source, password));

async function storedObservations(network: string) {
  const database = await startDatabase({ dataDirectory: server.dataDir });
  const client = new pg.Client(database.url);
  await client.connect();
  const { rows: blocks } = await client.query(
    `SELECT bytes, epochs FROM epoch_blocks JOIN stations s ON s.id = station_id
     JOIN networks n ON n.id = s.network_id WHERE n.name = $1`,
    [network],
  );
  await client.end().then(() => database.stop());
  return {
    observations: mergeObservations(blocks.map(({ bytes }) => decodeEpochBlock(bytes))),
    epochs: blocks.reduce((sum, { epochs }) => sum + epochs, 0),
  };
}

async function keptBytes(network: string, length: number) {
  const files = await patiently(`the kept bytes of ${network}`, async () => {
    const all = await filesOf(network);
    return all.reduce((sum, file) => sum + file.size_bytes, 0) >= length && all;
  });
  const parts = [];
  for (const { id } of files.toSorted((a, b) => a.name.localeCompare(b.name))) {
    const response = await fetch(`${server.url}${networkPath(network)}/files/${id}/content`, {
      headers: { authorization: `Bearer ${server.key}` },
    });
    parts.push(Buffer.from(await response.arrayBuffer()));
  }
  return Buffer.concat(parts);
}

function realLog(file: string) {
  const bytes = readFileSync(sharedData('formats', file));
  return file.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** Epoch blocks hold no Doppler, and round to what RINEX writes. */
const AS_STORED = { dopplerHz: Infinity, codeM: 0.001, phaseCycles: 0.001, strengthDbHz: 0.5 };

async function expectStored(expect: ExpectStatic, network: string, log: Buffer, allowed = {}) {
  const { observations, times } = decode([log], {
    approximateTime: Date.now() / 1000 - 315_964_800,
  });
  await epochsStored(network, times.length);
  const stored = await storedObservations(network);
  expect(stored.observations.epochS).toHaveLength(times.length);
  // Systems that are not solved are in the kept bytes alone.
  const tracks = observations.tracks.filter(({ satellite }) => isSolvedSystem(satellite[0]));
  expect(differenceCounts(stored.observations, { ...observations, tracks }, AS_STORED)).toEqual(
    allowed,
  );
  expect((await keptBytes(network, log.length)).subarray(-log.length).equals(log)).toBe(true);
}

describe.concurrent('a caster', () => {
  test('takes NTRIP 1, and lets a reconnecting receiver replace itself', async ({ expect }) => {
    const source = await addPush(await newNetwork('replaced'));
    expect(source.made).toMatchObject({
      address: { host: LOOPBACK },
      health: { state: 'waiting' },
      password: expect.stringMatching(/^\w{16}$/),
    });
    expect(await server.client.get(source.path)).not.toHaveProperty('password');
    const first = logIn(source);
    expect(await first.answered()).toBe('ICY 200 OK\r\n\r\n');
    first.socket.write(monitorBytes(0, 60));
    await source.until(({ stream }) => stream?.epochs === 60);
    logIn(source).socket.write(monitorBytes(60));
    await first.closed;
    const health = await source.until(({ stream }) => stream?.epochs === 120);
    expect(health).toMatchObject({ state: 'working', stream: { connections: 2 } });
    await source.shows('connection-replaced');
    await epochsStored('replaced', 120);
  });

  test('takes NTRIP 2 in chunks, as an HTTP client sends it', async ({ expect }) => {
    const source = await addPush(await newNetwork('posted'), {
      password: PASSWORD,
      mountpoint: 'POSTED',
    });
    expect(source.made).not.toHaveProperty('password');
    const post = (auth: string) => {
      const target = { host: LOOPBACK, port: source.made.address.port, path: '/POSTED' };
      const headers = { 'ntrip-version': 'Ntrip/2.0' };
      const posting = request({ ...target, method: 'POST', auth, headers });
      posting.on('error', () => undefined).flushHeaders();
      return posting;
    };
    expect((await once(post('any:wrong'), 'response'))[0].statusCode).toBe(401);
    const posting = post(`any:${PASSWORD}`);
    expect((await once(posting, 'response'))[0].statusCode).toBe(200);
    for (const part of [monitorBytes(0, 1), ...monitor.epochs.slice(1)]) posting.write(part);
    const { stream } = await source.until(({ stream }) => stream?.epochs === 120);
    expect(stream).toMatchObject({ skipped_bytes: 0 });
    posting.destroy();
  });

  test('loses nothing of a sender that logs in, says all and hangs up at once', async () => {
    const { made } = await addPush(await newNetwork('hasty'), { kind: 'tcp-push' });
    const login = Buffer.from(`LOGIN ${made.mountpoint} ${made.password}\r\n`);
    open(made.address.port).socket.end(Buffer.concat([login, monitorBytes()]));
    await epochsStored('hasty', 120);
  });

  test.runIf(hasOpenssl)('takes TLS on the same port, and can require it', async ({ expect }) => {
    const source = await addPush(await newNetwork('encrypted'), { tls: true });
    expect(await logIn(source).closed).toMatch(/^ERROR - Not Allowed/);
    await source.shows('tls-required');
    const { port } = source.made.address;
    const socket: Socket = connectTls({
      host: LOOPBACK,
      port,
      ca: readFileSync(inScratch('trusted.pem')),
    });
    expect(await open(port, sourceLine(source), socket).answered()).toMatch(/^ICY 200/);
    socket.write(monitorBytes());
    await epochsStored('encrypted', 120);
  });

  test('limits wrong passwords, which leave the connected receiver alone', async ({ expect }) => {
    const source = await addPush(await newNetwork('mistyped'));
    const answers = [await logIn(source, 'mistyped').closed];
    expect(await source.shows('wrong-password')).toMatchObject({ state: 'failing' });
    const receiver = logIn(source);
    await receiver.answered();
    for (let attempt = 0; attempt < 11; attempt++)
      answers.push(await logIn(source, 'mistyped').closed);
    expect(answers.map((answer) => answer.trim())).toEqual([
      ...Array(11).fill('ERROR - Bad Password'),
      'ERROR - Try Again Later',
    ]);
    await source.shows('too-many-attempts');
    receiver.socket.write(monitorBytes());
    await source.until(({ state, stream }) => state === 'working' && stream?.epochs === 120);
  });

  test('turns away strangers, silent sockets and other addresses, and says so', async ({
    expect,
  }) => {
    const source = await addPush(await newNetwork('strangers'), {
      allowed_addresses: ['10.1.0.0/16'],
    });
    const { port } = source.made.address;
    expect(await open(port, 'SOURCE secret NOWHERE\r\n\r\n').closed).toMatch(/^ERROR - Mount/);
    expect(await open(port, '$GPGGA,,,,,,0,,,,,,,,*66\r\n').closed).toBe('');
    expect(await open(port, 'GET / HTTP/1.0\r\n\r\n').closed).toMatch(
      /\r\n\r\nENDSOURCETABLE\r\n$/,
    );
    expect(await logIn(source).closed).toMatch(/^ERROR - Not Allowed/);
    expect(await open(port, 'SOURCE').closed).toBe('');
    for (const code of ['stranger', 'address-not-allowed', 'silent-socket'])
      await source.shows(code);
  });

  test('cuts a receiver that falls silent, and holds back one that floods', async ({ expect }) => {
    const source = await addPush(await newNetwork('flooded'), { silence_s: 2, keep_bytes: false });
    await logIn(source).closed;
    await source.shows('silent');
    const flood = Buffer.concat(
      Array(Math.ceil(5e6 / monitor.ephemerides.length)).fill(monitor.ephemerides),
    );
    logIn(source).socket.write(flood);
    await source.shows('flood');
    await source.until(({ stream }) => stream?.bytes === flood.length);
    expect(await filesOf('flooded')).toEqual([]);
  });

  test('lets only a sound frame replace the receiver on a port of its own', async ({ expect }) => {
    const port = ownPorts[0];
    const source = await addPush(await newNetwork('ported'), { kind: 'tcp-push', port });
    expect(source.made.address.port).toBe(port);
    const receiver = open(port, monitorBytes(0, 60));
    await source.until(({ state }) => state === 'working');
    open(port).socket.end('GET / HTTP/1.0\r\n\r\n');
    await source.shows('no-frames');
    receiver.socket.write(Buffer.concat(monitor.epochs.slice(60)));
    const { stream } = await source.until(({ stream }) => stream?.epochs === 120);
    expect(stream!.connections).toBe(1);
  });

  test('gives a mountpoint or a port to one source only, and says when none listens', async ({
    expect,
  }) => {
    const first = await addPush(await newNetwork('first'), { kind: 'tcp-push', port: 9 });
    expect(first.made).toMatchObject({ address: null, health: { state: 'unattended' } });
    expect(first.made.health.message).toContain('GROUNDSHIFT_PUSH_PORTS');
    const path = `${networkPath(await newNetwork('second'))}/sources`;
    for (const taken of [{ mountpoint: first.made.mountpoint }, { port: 9 }]) {
      const settings = { kind: 'tcp-push', name: 'other', station: 'M001', ...taken };
      expect((await server.client.request('POST', path, settings)).status).toBe(409);
    }
    expect(await server.client.all(path)).toEqual([]);
  });

  test('cuts the connection when the password changes', async ({ expect }) => {
    const source = await addPush(await newNetwork('rekeyed'));
    const receiver = logIn(source);
    await receiver.answered();
    const settings = { kind: 'ntrip-push', name: 'push', station: 'M001', password: PASSWORD };
    await server.client.send('PUT', source.path, settings);
    await receiver.closed;
    expect(await logIn(source).closed).toMatch(/Bad Password/);
    expect(await logIn(source, PASSWORD).answered()).toMatch(/^ICY 200/);
  });

  test('keeps the bytes, and a reread puts them in place of what was decoded', async ({
    expect,
  }) => {
    const source = await addPush(await newNetwork('reread'), { interval_s: 60 });
    logIn(source).socket.write(monitorBytes());
    await epochsStored('reread', 60);
    expect((await keptBytes('reread', monitorBytes().length)).equals(monitorBytes())).toBe(true);
    for (let time = 0; time < 2; time++) {
      await server.client.post(`${networkPath('reread')}/reprocess`, { reread: true });
      await settled('reread');
      await epochsStored('reread', 120);
      // The stream keeps its first epoch, of which a file that begins there may have only a part.
      expect((await storedObservations('reread')).epochs).toBe(121);
    }
  });
});

describe.concurrent.runIf(hasSharedData())('a real log arrives whole', () => {
  test.runIf(hasProgram('str2str')).for([
    ['rtcm3/GMSD7_20121014.rtcm3', 'ntrip-push'],
    ['ubx/ubx_20080526.ubx', 'tcp-push'],
  ])("%s, from RTKLIB's str2str to a source of the kind %s", async ([file, kind], { expect }) => {
    const log = realLog(file);
    await server.client.createNetwork(kind, 'id,role\nM001,monitor');
    const source = await addPush(kind, { kind, ...(kind === 'tcp-push' && { port: ownPorts[1] }) });
    const { address, mountpoint, password } = source.made;
    const target = `${address.host}:${address.port}`;
    const output =
      kind === 'tcp-push' ? `tcpcli://${target}` : `ntrips://:${password}@${target}/${mountpoint}`;
    const receiver = await kept(scriptedServer(() => undefined));
    const input = `tcpcli://${LOOPBACK}:${receiver.port}`;
    const relay = new Child('str2str', ['-in', input, '-out', output, '-s', '240000']);
    closers.push(() => relay.stop('SIGKILL'));
    const line = await patiently('str2str to connect', () => [...receiver.sockets][0]);

    // str2str drops what comes before it has logged in, so empty frames go first.
    const emptyFrame = Buffer.from('d3000047ea4b', 'hex');
    await source.until(({ state }) => line.write(emptyFrame) && state === 'working');
    // It also drops what its buffers cannot take, so no more than this is under way.
    for (let at = 0; at < log.length; at += 8192) {
      if (at % 65_536 === 0) await source.until(({ stream }) => (stream?.bytes ?? 0) >= at);
      await sleep(20, line.write(log.subarray(at, at + 8192)));
    }
    await source.until(({ stream }) => (stream?.bytes ?? 0) >= log.length);
    await relay.stop();
    await expectStored(expect, kind, log);
  });

  test.runIf(hasProgram('mosquitto'))(
    'through Mosquitto, also while nobody listens',
    async ({ expect }) => {
      const log = realLog('ubx/F9T-L2-5min.ubx.gz');
      const port = await freePort();
      writeFileSync(
        inScratch('mosquitto.conf'),
        `listener ${port} ${LOOPBACK}\nallow_anonymous true\nlog_type all\n`,
      );
      const broker = new Child(findProgram('mosquitto')!, ['-c', inScratch('mosquitto.conf')]);
      closers.push(() => broker.stop());
      await broker.printed(/running/);
      await server.client.createNetwork('mqtt', 'id,role\nM001,monitor');
      const settings = {
        kind: 'mqtt',
        name: 'topic',
        station: 'M001',
        host: LOOPBACK,
        port,
        topic: 'dam/M001',
      };
      const source = await addSource(server.client, 'mqtt', settings);
      await broker.printed(/Sending SUBACK/);
      const receiver = await connectAsync(`mqtt://${LOOPBACK}:${port}`);
      const publish = async (bytes: Buffer) => {
        for (let at = 0; at < bytes.length; at += 4000) {
          await receiver.publishAsync(settings.topic, bytes.subarray(at, at + 4000), { qos: 1 });
        }
      };
      const middle = log.indexOf(Buffer.from('b5620215', 'hex'), log.length / 2);
      await publish(log.subarray(0, middle));
      await source.until(({ stream }) => stream?.bytes === middle);
      await server.client.send('PUT', source.path, { ...settings, enabled: false });
      await broker.printed(/Client gs\w+ (closed its connection|disconnected)/);
      await publish(log.subarray(middle));
      await receiver.endAsync();
      await server.client.send('PUT', source.path, settings);
      // A new connection flags the locks that are younger than a minute, since it cannot know their past.
      await expectStored(expect, 'mqtt', log, { 'G slip only ours': 2, 'C slip only ours': 1 });
    },
  );
});

test.concurrent.for([
  ['wrong-password', '20020005'],
  ['broker-refused', '20020003'],
  ['not-mqtt', Buffer.from('ICY 200 OK\r\n\r\n'.repeat(20)).toString('hex')],
])('an MQTT source shows %s', async ([code, answer]) => {
  const { port } = await kept(scriptedServer((socket) => socket.write(Buffer.from(answer, 'hex'))));
  const settings = { kind: 'mqtt', name: code, station: null, host: LOOPBACK, port, topic: 'a' };
  const login = { username: 'user', password: PASSWORD };
  await (
    await addSource(server.client, await newNetwork(code), { ...settings, ...login })
  ).shows(code);
});

test('no password reaches the log, and nothing failed', ({ expect }) => {
  expect(server.process.stderr).toContain('wrong-password');
  expect(server.process.stderr).not.toContain(PASSWORD);
  expect(loggedErrors()).toEqual([]);
});
