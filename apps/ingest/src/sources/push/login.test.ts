import { range } from 'd3-array';
import { expect, test } from 'vitest';
import { readLogin } from './login';

const read = (text: string) => readLogin(Buffer.from(text, 'latin1'));
const basic = Buffer.from('user:se:cret').toString('base64');

test.each([
  ['SOURCE se:cret /DAM1\r\nSource-Agent: NTRIP x\r\nSTR: \r\n\r\n', 'ntrip-push', false],
  ['SOURCE se:cret DAM1\n\n', 'ntrip-push', false],
  [`POST /DAM1 HTTP/1.1\r\nAuthorization: Basic ${basic}\r\n\r\n`, 'ntrip-push', false],
  [
    `POST /DAM1 HTTP/1.1\r\nauthorization:basic ${basic}\r\nTransfer-Encoding: chunked\r\n\r\n`,
    'ntrip-push',
    true,
  ],
  ['LOGIN DAM1 se:cret\r\n', 'tcp-push', false],
])('%j is a login once it is whole, and ends where the data begins', (head, kind, isChunked) => {
  expect(range(head.length).filter((length) => read(head.slice(0, length)))).toEqual([]);
  expect(read(`${head}\xd3\x00\n\n`)).toMatchObject({
    kind,
    isChunked,
    mountpoint: 'DAM1',
    password: 'se:cret',
    length: head.length,
  });
});

test.each(['\xd3\x00\x13', 'SSH-2.0', `SOURCE ${'a'.repeat(5000)}`])(
  '%#: anything else is a stranger',
  (text) => {
    expect(read(text)).toEqual({ farewell: '' });
  },
);
