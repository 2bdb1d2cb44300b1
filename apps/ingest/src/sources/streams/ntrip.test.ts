import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ntripData } from './ntrip';

const CHUNKED_HEAD = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n';

function dataOf(answer: string, pieceLength = answer.length) {
  const pieces = answer.match(new RegExp(`[^]{1,${pieceLength || 1}}`, 'g')) ?? [];
  const bytes = Readable.from(pieces.map((piece) => Buffer.from(piece, 'latin1')));
  return buffer(ntripData(bytes, 'SITE'));
}

test('a chunked answer gives its data, however the network divides it', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.uint8Array({ minLength: 1, maxLength: 300 })),
      fc.integer({ min: 1, max: 80 }),
      async (chunks, pieceLength) => {
        const encoded = chunks.map(
          (chunk) =>
            `${chunk.length.toString(16)};a=b\r\n${Buffer.from(chunk).toString('latin1')}\r\n`,
        );
        const data = await dataOf(`${CHUNKED_HEAD}${encoded.join('')}0\r\n\r\n`, pieceLength);
        expect(data).toEqual(Buffer.concat(chunks));
      },
    ),
  ));

test.each(['ICY 200 OK\r\n', 'ICY 200 OK\r\n\r\n', 'HTTP/1.0 200 OK\nServer: x\n\n'])(
  'data follows %j',
  async (head) => {
    expect(await dataOf(`${head}\xd3\r\n\r\n`)).toEqual(Buffer.from('\xd3\r\n\r\n', 'latin1'));
  },
);

test.each([
  ['', 'not-ntrip'],
  ['SSH-2.0-Server\r\n', 'not-ntrip'],
  ['HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<html>', 'not-ntrip'],
  [`HTTP/1.1 200 OK\r\n${'X: y\r\n'.repeat(5000)}`, 'not-ntrip'],
  ['HTTP/1.0 401 Unauthorized\r\n', 'wrong-password'],
  ['HTTP/1.1 404 Not Found\r\n\r\n', 'unknown-mountpoint'],
  ['HTTP/1.1 503 Busy\r\n\r\n', 'caster-refused'],
  [`${CHUNKED_HEAD}size\r\n`, 'bad-chunk'],
])('answer %# is refused, with its cause', async (answer, code) => {
  await expect(dataOf(answer)).rejects.toMatchObject({ code });
});

test('a sourcetable that lists the mountpoint points to its receiver', async () => {
  const table = 'SOURCETABLE 200 OK\r\n\r\nSTR;SITE;Dam;\r\nENDSOURCETABLE\r\n';
  await expect(dataOf(table, 7)).rejects.toThrow('It lists SITE, whose receiver may be offline');
});

test.each([
  'ICY 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n',
  'ICY 200 OK\r\nServer: x\r\ntransfer-encoding: Chunked\r\n\r\n',
  'ICY 200 OK\r\n\r\n',
  'ICY 200 OK\r\n',
])('chunks after %j are undone', async (head) => {
  for (const pieceLength of [1, 7, 200]) {
    const data = await dataOf(`${head}3\r\n\xd3ab\r\n2\r\ncd\r\n0\r\n\r\n`, pieceLength);
    expect(data.toString('latin1')).toBe('\xd3abcd');
  }
});

test.each([
  'HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\nCAS;x;\r\nSTR;SITE2;Dam;\r\nENDSOURCETABLE\r\n',
  `${CHUNKED_HEAD}2\r\nST\r\n1b\r\nR;SITE2;Dam;\nENDSOURCETABLE\r\n0\r\n\r\n`,
])('sourcetable %# is known by its content', async (answer) => {
  await expect(dataOf(answer, 3)).rejects.toThrow('It does not list SITE, but has SITE2');
});

test('a stream may be called text/plain too', async () => {
  const data = await dataOf('HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n\xd3ab');
  expect(data.toString('latin1')).toBe('\xd3ab');
});
