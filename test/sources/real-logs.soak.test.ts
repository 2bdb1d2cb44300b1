import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { connectAsync } from 'mqtt';
import { describe, type ExpectStatic, test } from 'vitest';
import { isSolvedSystem } from '@groundshift/observations';
import {
  Child,
  findProgram,
  freePort,
  groundshift,
  hasProgram,
  hasSharedData,
  sharedData,
} from '@groundshift/testing';
import { decode } from '../../libs/gnss/receiver-logs/src/decoding.fixture';
import { differenceCounts } from '../receiver-logs/convbin.fixture';
import { addSource, LOOPBACK, patiently, scriptedServer } from './loopback.fixture';
import { addPush, keptBytes, ownPort, serveCaster, storedObservations } from './push.fixture';
import {
  addStream,
  ntrip,
  closers,
  epochsStored,
  inScratch,
  kept,
  loggedErrors,
  newNetwork,
  PASSWORD,
  server,
} from './server.fixture';

serveCaster();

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

/** Sends a log through str2str, and ends when the source has counted all of it. */
async function relay(log: Buffer, output: string, source: Awaited<ReturnType<typeof addSource>>) {
  const receiver = await kept(scriptedServer(() => undefined));
  const input = `tcpcli://${LOOPBACK}:${receiver.port}`;
  // Its input may pause for this many milliseconds while the test waits for the server.
  const str2str = new Child('str2str', ['-in', input, '-out', output, '-s', '240000']);
  closers.push(() => str2str.stop('SIGKILL'));
  const line = await patiently('str2str to connect', () => [...receiver.sockets][0]);

  // str2str drops what comes before its output is connected, so empty frames go first.
  const emptyFrame = Buffer.from('d3000047ea4b', 'hex');
  await source.until(({ state }) => line.write(emptyFrame) && state === 'working');
  // It also drops what its buffers cannot take, so no more than this is under way.
  for (let at = 0; at < log.length; at += 8192) {
    if (at % 65_536 === 0) await source.until(({ stream }) => (stream?.bytes ?? 0) >= at);
    await sleep(20, line.write(log.subarray(at, at + 8192)));
  }
  await source.until(({ stream }) => (stream?.bytes ?? 0) >= log.length);
  await str2str.stop('SIGKILL');
}

describe.concurrent.runIf(hasSharedData())('a real log arrives whole', () => {
  test.runIf(hasProgram('str2str')).for([
    ['rtcm3/GMSD7_20121014.rtcm3', 'ntrip-push'],
    ['ubx/ubx_20080526.ubx', 'tcp-push'],
  ])("%s, from RTKLIB's str2str to a source of the kind %s", async ([file, kind], { expect }) => {
    const log = realLog(file);
    await server.client.createNetwork(kind, 'id,role\nM001,monitor');
    const source = await addPush(kind, { kind, ...(kind === 'tcp-push' && { port: ownPort }) });
    const { address, mountpoint, password } = source.made;
    const target = `${address.host}:${address.port}`;
    const output =
      kind === 'tcp-push' ? `tcpcli://${target}` : `ntrips://:${password}@${target}/${mountpoint}`;
    await relay(log, output, source);
    await expectStored(expect, kind, log);
  });

  test.runIf(hasProgram('str2str')).for([
    ['rtcm3/GMSD7_20121014.rtcm3', 'ntrip'],
    ['rtcm3/testglo.rtcm3', 'tcp'],
    ['ubx/ubx_20080526.ubx', 'tcp'],
    ['ubx/F9T-L2-5min.ubx.gz', 'ntrip'],
  ])("%s, pulled from RTKLIB's str2str by %s", async ([file, kind], { expect }) => {
    const network = file.split('/')[1];
    await server.client.createNetwork(network, 'id,role\nM001,monitor');
    const port = await freePort();
    const output = kind === 'tcp' ? `tcpsvr://:${port}` : `ntripc://user:secret@:${port}/M001`;
    const source = await addStream(network, port, {
      silence_s: 300,
      ...(kind === 'ntrip' && ntrip({ password: 'secret' })),
    });
    await relay(realLog(file), output, source);
    const inspected = await groundshift(['inspect', '--json', sharedData('formats', file)]);
    const [{ epochs, last }] = JSON.parse(inspected.stdout);
    const { stream } = await source.until(({ stream }) => (stream?.epochs ?? 0) >= epochs);
    expect(stream).toMatchObject({ epochs, connections: 1 });
    expect(Math.abs(Date.parse(stream!.last_epoch!) - Date.parse(last))).toBeLessThan(1000);
    await epochsStored(network, epochs);
    await server.client.send('DELETE', source.path);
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
