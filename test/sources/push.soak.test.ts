import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { describe, test } from 'vitest';
import { networkPath } from '@groundshift/testing';
import { LOOPBACK, patiently } from './loopback.fixture';
import { addPush, keptBytes, ownPort, serveCaster, storedObservations } from './push.fixture';
import {
  closers,
  epochsStored,
  filesOf,
  hasOpenssl,
  inScratch,
  loggedErrors,
  monitor,
  monitorBytes,
  newNetwork,
  PASSWORD,
  server,
  settled,
} from './server.fixture';

serveCaster();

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
    // Mostly filler, which even a busy server reads faster than the limit allows.
    const flood = Buffer.concat(
      Array(10)
        .fill([Buffer.alloc(5e5), monitor.ephemerides])
        .flat(),
    );
    logIn(source).socket.write(flood);
    await source.shows('flood');
    await source.until(({ stream }) => stream?.bytes === flood.length);
    expect(await filesOf('flooded')).toEqual([]);
  });

  test('lets only a sound frame replace the receiver on a port of its own', async ({ expect }) => {
    const port = ownPort;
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

test('a server that stood still does not take its receivers for silent', async ({ expect }) => {
  const source = await addPush(await newNetwork('paused'), { silence_s: 5 });
  const { socket } = logIn(source);
  const sending = setInterval(() => socket.write(monitor.station), 200);
  closers.push(() => clearInterval(sending));
  await source.until(({ state }) => state === 'working');
  process.kill(server.process.pid, 'SIGSTOP');
  await sleep(6000);
  process.kill(server.process.pid, 'SIGCONT');
  socket.write(monitorBytes());
  const { problems } = await source.until(
    ({ stream, problems }) =>
      stream?.epochs === 120 || problems.some(({ code }) => code === 'silent'),
  );
  expect(problems.map(({ code }) => code)).not.toContain('silent');
});

test('no password reaches the log, and nothing failed', ({ expect }) => {
  expect(server.process.stderr).toContain('wrong-password');
  expect(server.process.stderr).not.toContain(PASSWORD);
  expect(loggedErrors()).toEqual([]);
});
