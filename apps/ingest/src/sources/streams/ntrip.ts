import { isIPv6 } from 'node:net';
import type { NtripSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import { unchunked } from './chunked-body';
import { lookAhead } from './look-ahead';

export type NtripVersion = 1 | 2;

const LONGEST_HEAD_BYTES = 2 ** 14;
/** The largest public casters list a few thousand streams. */
const LONGEST_SOURCETABLE_BYTES = 2 ** 20;
const MOST_NAMED_MOUNTPOINTS = 10;
const STATUS_LINE = /^(?:(ICY|SOURCETABLE)|HTTP\/1\.[01]) (\d{3})\b/;
const ANSWER_BEGINNINGS = ['ICY ', 'SOURCETABLE ', 'HTTP/1.'];
const SOURCETABLE_BEGINNINGS = ['STR;', 'CAS;', 'NET;', 'ENDSOURCETABLE'];
const REDIRECTS = ['301', '302', '303', '307', '308'];
/** The header lines and blank lines that may follow `ICY 200 OK`, and the beginning of one more. */
const ICY_HEADER_LINES = /^(([\w-]+:[ -~]*)?\r?\n)*/;
const UNFINISHED_LINE = /^([\w-]*|[\w-]+[:;][ -~]*)\r?$/;
const CHUNK_SIZE_LINE = /^[0-9a-f]{1,8}(;[ -~]*)?\r\n/i;

/** Where a stream is asked for. */
export type NtripAddress = Pick<NtripSettings, 'host' | 'port' | 'tls' | 'mountpoint'>;

/** The caster names another address for the stream. */
export class NtripRedirect extends Error {
  override readonly name = 'NtripRedirect';

  constructor(readonly location: string) {
    super('The caster redirects');
  }
}

/** Callers of version 1 must speak HTTP/1.0, and every agent's name must begin with NTRIP. */
export function ntripRequest(
  { host, port, mountpoint }: NtripAddress,
  version: NtripVersion,
  { authorization, gga }: { authorization?: string; gga?: string },
): string {
  return [
    `GET /${mountpoint} HTTP/1.${version - 1}`,
    `Host: ${isIPv6(host) ? `[${host}]` : host}:${port}`,
    `User-Agent: NTRIP Groundshift/${SOFTWARE_VERSION}`,
    ...(version === 2 ? ['Ntrip-Version: Ntrip/2.0', 'Connection: close'] : []),
    ...(version === 2 && gga ? [`Ntrip-GGA: ${gga}`] : []),
    ...(authorization ? [`Authorization: ${authorization}`] : []),
    '\r\n',
  ].join('\r\n');
}

function notNtrip(): InputError {
  const remedy = 'Check the port and TLS. A receiver that sends its data unasked is of kind tcp.';
  return new InputError('not-ntrip', `The server gave no NTRIP answer. ${remedy}`);
}

/** `ICY 200 OK` may be followed by data at once. */
function headLength(text: string): number | undefined {
  const end = (text.startsWith('ICY') ? /\n/ : /\n\r?\n/).exec(text);
  return end ? end.index + end[0].length : undefined;
}

function couldBegin(beginnings: string[], text: string): boolean {
  return beginnings.some((one) => one.startsWith(text.slice(0, one.length)));
}

/** Some casters follow `ICY 200 OK` with header lines, and some send chunks, with or without saying so. */
async function icyBody(rest: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const headerLength = (text: string): number => ICY_HEADER_LINES.exec(text)?.[0].length ?? 0;
  const preview = await lookAhead(
    rest,
    (text) =>
      text.length < LONGEST_HEAD_BYTES && UNFINISHED_LINE.test(text.slice(headerLength(text))),
  );
  const length = headerLength(preview.text);
  const body = preview.from(length);
  return CHUNK_SIZE_LINE.test(preview.text.slice(length)) ? unchunked(body) : body;
}

async function readHead(
  answer: AsyncIterable<Buffer>,
): Promise<{ head: string; rest: AsyncIterable<Buffer> }> {
  const preview = await lookAhead(answer, (text) => {
    const isTooLong = (headLength(text) ?? text.length) > LONGEST_HEAD_BYTES;
    if (isTooLong || !couldBegin(ANSWER_BEGINNINGS, text)) throw notNtrip();
    return headLength(text) === undefined;
  });
  const length = headLength(preview.text) ?? preview.text.length;
  return { head: preview.text.slice(0, length), rest: preview.from(length) };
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

/**
 * The data in a caster's answer, of either version. Node's HTTP client cannot read version 1.
 * `onAccepted` is called when the caster has said yes, which may be long before its first data.
 */
export async function* ntripData(
  answer: AsyncIterable<Buffer>,
  mountpoint: string,
  onAccepted?: () => void,
): AsyncGenerator<Buffer> {
  const { head, rest } = await readHead(answer);
  const [, word, status] = STATUS_LINE.exec(head) ?? [];
  if (status === undefined) throw notNtrip();
  const location = /^location:[ \t]*(\S+)/im.exec(head)?.[1];
  if (location && REDIRECTS.includes(status)) throw new NtripRedirect(location);
  if (status !== '200') throw refusal(Number(status), mountpoint);
  onAccepted?.();
  const isChunked = /^transfer-encoding:\s*chunked/im.test(head);
  const body = word === 'ICY' ? await icyBody(rest) : isChunked ? unchunked(rest) : rest;
  if (word === 'SOURCETABLE' || /^content-type:\s*gnss\/sourcetable/im.test(head)) {
    throw await sourcetableError(body, mountpoint);
  }
  if (/^content-type:\s*text\/html/im.test(head)) throw notNtrip();
  // Streams and sourcetables both come as text/plain, so the content decides.
  const isTable = (text: string): boolean =>
    SOURCETABLE_BEGINNINGS.some((one) => text.startsWith(one));
  const preview = await lookAhead(
    body,
    (text) => couldBegin(SOURCETABLE_BEGINNINGS, text) && !isTable(text),
  );
  if (isTable(preview.text)) throw await sourcetableError(preview.from(0), mountpoint);
  yield* preview.from(0);
}
