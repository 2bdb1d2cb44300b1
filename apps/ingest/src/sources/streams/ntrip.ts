import { isIPv6 } from 'node:net';
import type { NtripSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import { basicAuthorization } from '../basic-authorization';
import { unchunked } from './chunked-body';

export type NtripVersion = 1 | 2;

const LONGEST_HEAD_BYTES = 2 ** 14;
/** The largest public casters list a few thousand streams. */
const LONGEST_SOURCETABLE_BYTES = 2 ** 20;
const MOST_NAMED_MOUNTPOINTS = 10;
const STATUS_LINE = /^(?:(ICY|SOURCETABLE)|HTTP\/1\.[01]) (\d{3})\b/;
const ANSWER_BEGINNINGS = ['ICY ', 'SOURCETABLE ', 'HTTP/1.'];

/** Callers of version 1 must speak HTTP/1.0, and every agent's name must begin with NTRIP. */
export function ntripRequest(
  { host, port, mountpoint, username }: NtripSettings,
  password: string | null,
  version: NtripVersion,
): string {
  const authorization = basicAuthorization(username, password);
  return [
    `GET /${mountpoint} HTTP/1.${version - 1}`,
    `Host: ${isIPv6(host) ? `[${host}]` : host}:${port}`,
    `User-Agent: NTRIP Groundshift/${SOFTWARE_VERSION}`,
    ...(version === 2 ? ['Ntrip-Version: Ntrip/2.0', 'Connection: close'] : []),
    ...(authorization ? [`Authorization: ${authorization}`] : []),
    '\r\n',
  ].join('\r\n');
}

function notNtrip(): InputError {
  const remedy = 'Check the port and TLS. A receiver that sends its data unasked is of kind tcp.';
  return new InputError('not-ntrip', `The server gave no NTRIP answer. ${remedy}`);
}

/** `ICY 200 OK` may be followed by data at once. Any header lines after it are skipped as noise. */
function headLength(text: string): number | undefined {
  const end = (text.startsWith('ICY') ? /\n(\r\n)?/ : /\n\r?\n/).exec(text);
  return end ? end.index + end[0].length : undefined;
}

async function readHead(
  chunks: AsyncIterator<Buffer>,
): Promise<{ head: string; body: AsyncIterable<Buffer> }> {
  let text = '';
  while (headLength(text) === undefined) {
    const next = await chunks.next();
    if (next.done) break;
    text += next.value.toString('latin1');
    const mayBeAnswer = ANSWER_BEGINNINGS.some((one) => one.startsWith(text.slice(0, one.length)));
    if (!mayBeAnswer || (headLength(text) ?? text.length) > LONGEST_HEAD_BYTES) throw notNtrip();
  }
  const length = headLength(text) ?? text.length;
  const head = text.slice(0, length);
  async function* body(): AsyncGenerator<Buffer> {
    yield Buffer.from(text.slice(length), 'latin1');
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  const isChunked = /^transfer-encoding:\s*chunked/im.test(head);
  return { head, body: isChunked ? unchunked(body()) : body() };
}

/** A caster sends its list of streams to say that it does not have the one that was asked for. */
async function sourcetableError(body: AsyncIterable<Buffer>, wanted: string): Promise<InputError> {
  let table = '';
  for await (const bytes of body) {
    table += bytes.toString('latin1');
    if (table.includes('ENDSOURCETABLE') || table.length > LONGEST_SOURCETABLE_BYTES) break;
  }
  const names = [...table.matchAll(/^STR;([\w.-]{1,100});/gm)].map(([, name]) => name);
  const site = wanted.slice(0, 4).toUpperCase();
  const alike = names.filter((name) => name.toUpperCase().startsWith(site));
  const offered = (alike.length > 0 ? alike : names).slice(0, MOST_NAMED_MOUNTPOINTS).join(', ');
  const explanation = names.includes(wanted)
    ? `It lists ${wanted}, whose receiver may be offline.`
    : `It does not list ${wanted}${offered && `, but has ${offered}`}.`;
  const reason = `The caster sent its sourcetable in place of a stream. ${explanation}`;
  return new InputError('sourcetable', reason);
}

function refusal(status: number, mountpoint: string): InputError {
  if (status === 401 || status === 403) {
    const reason = `The caster refused the user name or password for ${mountpoint} (${status}).`;
    return new InputError('wrong-password', reason);
  }
  if (status === 404) {
    return new InputError('unknown-mountpoint', `The caster has no ${mountpoint} now (404).`);
  }
  return new InputError('caster-refused', `The caster answered with the status ${status}.`);
}

/** The data in a caster's answer, of either version. Node's HTTP client cannot read version 1. */
export async function* ntripData(
  answer: AsyncIterable<Buffer>,
  mountpoint: string,
): AsyncGenerator<Buffer> {
  const { head, body } = await readHead(answer[Symbol.asyncIterator]());
  const [, word, status] = STATUS_LINE.exec(head) ?? [];
  if (status === undefined) throw notNtrip();
  if (status !== '200') throw refusal(Number(status), mountpoint);
  if (word === 'SOURCETABLE' || /^content-type:\s*gnss\/sourcetable/im.test(head)) {
    throw await sourcetableError(body, mountpoint);
  }
  if (/^content-type:\s*text\/html/im.test(head)) throw notNtrip();
  yield* body;
}
