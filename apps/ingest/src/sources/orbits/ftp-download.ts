import { isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { PassThrough } from 'node:stream';
import { Client, FTPError } from 'basic-ftp';
import { InputError } from '@groundshift/diagnostics';
import { faultOf } from '../fault';
import { type DownloadTerms, productChunks } from './download';

const FTP_PORT = 21;
/** On this port TLS comes first. On any other it is asked for with AUTH TLS (RFC 4217). */
const IMPLICIT_TLS_PORT = 990;
const SILENCE_MS = 60_000;
// The reply codes of RFC 959.
const NOT_LOGGED_IN = 530;
const NO_SUCH_FILE = 550;

async function logIn(client: Client, url: URL, terms: DownloadTerms): Promise<void> {
  const { guard, credentials, signal } = terms;
  const { host } = guard.connectionOptions(url.hostname);
  const permitted = await guard.addressesOf(host);
  signal.throwIfAborted();
  const port = Number(url.port) || FTP_PORT;
  await client.access({
    // The very address that was checked. More FTP servers work over IPv4.
    host: (permitted.find(({ family }) => family === 4) ?? permitted[0]).address,
    port,
    user: credentials.username ?? 'anonymous',
    password: credentials.password ?? 'groundshift@',
    secure: url.protocol === 'ftps:' && (port === IMPLICIT_TLS_PORT ? 'implicit' : true),
    secureOptions: { host, servername: isIP(host) === 0 ? host : undefined },
  });
}

/** The library's messages repeat what the server sent, so only the reply's code is passed on. */
function explained(error: unknown): unknown {
  if (!(error instanceof FTPError)) {
    const reason =
      'The FTP exchange broke off. Check the port, and that passive mode gets through.';
    return faultOf(error) ? error : new InputError('download-failed', reason);
  }
  return error.code === NOT_LOGGED_IN
    ? new InputError(
        'wrong-password',
        `The server refused the login (${error.code}). Check the user and password, and whether it wants ftps://.`,
      )
    : new InputError(
        'download-failed',
        `The FTP server answered with the code ${error.code}. Check whether it wants ftp:// or ftps://.`,
      );
}

/** The whole file, or undefined if it has not been published. */
export async function downloadByFtp(url: URL, terms: DownloadTerms): Promise<Buffer[] | undefined> {
  // Data connections go only to the address of the control connection, which has passed the guard.
  const client = new Client(SILENCE_MS, { allowSeparateTransferHost: false });
  const close = (): void => client.close();
  const body = new PassThrough();
  let isLoggedIn = false;
  terms.signal.addEventListener('abort', close);
  try {
    await logIn(client, url, terms);
    isLoggedIn = true;
    const [chunks] = await Promise.all([
      productChunks(body),
      client.downloadTo(body, unescape(url.pathname)),
    ]);
    return chunks;
  } catch (error) {
    if (isLoggedIn && error instanceof FTPError && error.code === NO_SUCH_FILE) return undefined;
    throw explained(error);
  } finally {
    terms.signal.removeEventListener('abort', close);
    body.destroy();
    close();
  }
}
