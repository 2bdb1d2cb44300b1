import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { RADIANS_PER_DEGREE, toEcef } from '@groundshift/geodesy';
import { AddressGuard } from '@groundshift/outbound';
import { ggaSentence } from './gga';
import { NtripLink } from './ntrip-link';

const HOST = '127.0.0.1';
const PLACE = toEcef({
  latitudeRad: -(33 + 7.5 / 60) * RADIANS_PER_DEGREE,
  longitudeRad: (5 + 59.999999 / 60) * RADIANS_PER_DEGREE,
  heightM: 45.678,
});

/** Answers each request as it is told, and keeps all that it hears. */
async function caster(answer: (socket: Socket, heard: string) => unknown) {
  const heard: string[] = [];
  const server = createServer((socket) => {
    socket.on('error', () => undefined);
    socket.on('data', (bytes) => answer(socket, heard[heard.push(String(bytes)) - 1]));
  });
  await once(server.listen(0, HOST), 'listening');
  onTestFinished(() => void server.close());
  return { port: (server.address() as AddressInfo).port, heard };
}

const redirecting = (location: string) =>
  caster((socket) => socket.end(`HTTP/1.1 302 Found\r\nLocation: ${location}\r\n\r\n`));
const guarded = () =>
  caster((socket, heard) =>
    socket.end(
      heard.includes('Authorization') ? 'ICY 200 OK\r\n\r\n$DATA' : 'HTTP/1.1 401 No\r\n\r\n',
    ),
  );

/** Every name leads to loopback, of which the guard allows only `HOST`. */
function streamFrom(port: number, terms = {}, loginHosts: string[] = []) {
  const guard = new AddressGuard(HOST, async (name) => [
    { address: name === 'inside.test' ? '127.0.0.2' : HOST, family: 4 },
  ]);
  const settings = {
    host: HOST,
    port,
    mountpoint: 'SITE',
    tls: false,
    silence_s: 0.2,
    send_position: 'auto',
  };
  const credentials = { username: 'user', password: 'secret', loginHosts };
  return text(new NtripLink({ settings, credentials, guard, version: 2, ...terms }).data);
}

test('a redirect within the host is followed, with the password', async () => {
  const target = await guarded();
  expect(await streamFrom((await redirecting(`http://${HOST}:${target.port}/OTHER`)).port)).toBe(
    '$DATA',
  );
  expect(target.heard[0]).toMatch(/^GET \/OTHER /);
});

test('another host gets the password only if it is named', async () => {
  const target = await guarded();
  const origin = `http://other.test:${target.port}`;
  const { port } = await redirecting(`${origin}/SITE`);
  await expect(streamFrom(port, {}, ['other.test'])).rejects.toMatchObject({
    code: 'login-needed',
  });
  expect(target.heard.join()).not.toContain('Authorization');
  expect(await streamFrom(port, {}, [origin])).toBe('$DATA');
});

test.each([
  ['http://inside.test/SITE', 'address-refused'],
  ['/SITE', 'caster-refused'],
  ['mailto:someone', 'caster-refused'],
])('a redirect to %s ends in %s', async (location, code) => {
  await expect(streamFrom((await redirecting(location)).port)).rejects.toMatchObject({ code });
});

test('a mountpoint that waits for a position gets one', async () => {
  const { port, heard } = await caster((socket, line) =>
    line.startsWith('GET') ? socket.write('ICY 200 OK\r\n\r\n') : socket.end('$DATA'),
  );
  expect(await streamFrom(port, { position: PLACE })).toBe('$DATA');
  expect(heard).toEqual([
    expect.not.stringContaining('GGA'),
    expect.stringMatching(/^\$GPGGA,.*\r\n$/),
  ]);
  await streamFrom(port, { position: PLACE, sendsPositionAtOnce: true });
  expect(heard[2]).toContain('\r\nNtrip-GGA: $GPGGA,');
});

test('the position is a sentence of NMEA 0183', () => {
  const sentence = ggaSentence(PLACE, new Date('2024-05-06T07:08:09Z'));
  expect(sentence.slice(0, -2)).toBe(
    '$GPGGA,070809.00,3307.50000,S,00600.00000,E,1,12,1.0,45.68,M,0.00,M,,*',
  );
  const bytes = [...Buffer.from(sentence.slice(1, -3)), parseInt(sentence.slice(-2), 16)];
  expect(bytes.reduce((sum, byte) => sum ^ byte)).toBe(0);
});
