import type { PushSettings } from '@groundshift/contracts';
import { SOFTWARE_VERSION } from '@groundshift/runtime';

export type Answer = 'accepted' | 'wrong-password' | 'unknown-mountpoint' | 'forbidden' | 'busy';

/** How a receiver names its source at the start of a connection. */
export interface Login {
  kind: PushSettings['kind'];
  mountpoint: string;
  password: string;
  /** The bytes that it takes up. Data follows them. */
  length: number;
  isChunked: boolean;
  /** What to send back, in the receiver's own protocol. */
  answer(answer: Answer): string;
}

/** A connection that is no login. Those who ask for data are told that there is none. */
export interface Stranger {
  farewell: string;
}

const LONGEST_LOGIN_BYTES = 4096;
const FIRST_WORDS = ['SOURCE ', 'POST ', 'LOGIN ', 'GET '];
const SERVER = `Server: NTRIP Groundshift/${SOFTWARE_VERSION}`;
const EMPTY_SOURCETABLE = 'ENDSOURCETABLE\r\n';

const VERSION_1_ANSWERS: Record<Answer, string> = {
  accepted: 'ICY 200 OK',
  'wrong-password': 'ERROR - Bad Password',
  'unknown-mountpoint': 'ERROR - Mount Point Taken or Invalid',
  forbidden: 'ERROR - Not Allowed',
  busy: 'ERROR - Try Again Later',
};

const VERSION_2_ANSWERS: Record<Answer, string> = {
  accepted: '200 OK',
  'wrong-password': '401 Unauthorized\r\nWWW-Authenticate: Basic realm="Groundshift"',
  'unknown-mountpoint': '404 Not Found',
  forbidden: '403 Forbidden',
  busy: '503 Service Unavailable',
};

function version2Head(status: string): string {
  return `HTTP/1.1 ${status}\r\nNtrip-Version: Ntrip/2.0\r\n${SERVER}\r\nConnection: close\r\n\r\n`;
}

function sourcetable(head: string): string {
  const length = `Content-Length: ${EMPTY_SOURCETABLE.length}`;
  const answer = /^ntrip-version:\s*ntrip\/2/im.test(head)
    ? version2Head(`200 OK\r\nContent-Type: gnss/sourcetable\r\n${length}`)
    : `SOURCETABLE 200 OK\r\n${SERVER}\r\nContent-Type: text/plain\r\n${length}\r\n\r\n`;
  return answer + EMPTY_SOURCETABLE;
}

/** The mountpoint names the source, so the user name is not looked at. */
function basicPassword(head: string): string {
  const encoded = /^authorization:\s*basic\s+(\S+)/im.exec(head)?.[1] ?? '';
  const credentials = Buffer.from(encoded, 'base64').toString();
  return credentials.slice(credentials.indexOf(':') + 1);
}

function loginOf(head: string): Login | Stranger {
  const [verb, first = '', second = ''] = head.split('\n', 1)[0].trim().split(/ +/);
  const login = (mountpoint: string, password: string): Omit<Login, 'answer'> => ({
    kind: verb === 'LOGIN' ? 'tcp-push' : 'ntrip-push',
    mountpoint: mountpoint.replace(/^\//, ''),
    password,
    length: head.length,
    isChunked: verb === 'POST' && /^transfer-encoding:\s*chunked/im.test(head),
  });
  if (verb === 'GET') return { farewell: sourcetable(head) };
  if (verb === 'SOURCE') {
    return { ...login(second, first), answer: (answer) => `${VERSION_1_ANSWERS[answer]}\r\n\r\n` };
  }
  if (verb === 'POST') {
    const answer: Login['answer'] = (one) => version2Head(VERSION_2_ANSWERS[one]);
    return { ...login(first, basicPassword(head)), answer };
  }
  // A modem passes what it gets on to the receiver's serial port, so success is not announced.
  const answer: Login['answer'] = (one) =>
    one === 'accepted' ? '' : `${VERSION_1_ANSWERS[one]}\r\n`;
  return { ...login(first, second), answer };
}

/**
 * Reads `SOURCE PASSWORD MOUNTPOINT` (NTRIP 1), `POST /MOUNTPOINT` (NTRIP 2) or the line
 * `LOGIN MOUNTPOINT PASSWORD` from a connection's first bytes. Undefined while more must come.
 */
export function readLogin(bytes: Buffer): Login | Stranger | undefined {
  const text = bytes.toString('latin1', 0, LONGEST_LOGIN_BYTES);
  if (!FIRST_WORDS.some((word) => word.startsWith(text.slice(0, word.length)))) {
    return { farewell: '' };
  }
  const end = (text.startsWith('LOGIN ') ? /\n/ : /\n\r?\n/).exec(text);
  if (end) return loginOf(text.slice(0, end.index + end[0].length));
  return text.length < LONGEST_LOGIN_BYTES ? undefined : { farewell: '' };
}
