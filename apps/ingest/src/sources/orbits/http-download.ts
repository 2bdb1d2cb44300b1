import type { IncomingMessage } from 'node:http';
import type { CookieJar } from 'tough-cookie';
import { InputError } from '@groundshift/diagnostics';
import { guardedRequest } from '@groundshift/outbound';
import { SOFTWARE_VERSION } from '@groundshift/runtime';
import { basicAuthorization, isLoginHost } from '../credentials';
import { type DownloadTerms, productChunks } from './download';

/** A login takes four: to its host, back to the archive, to the file, and perhaps to a mirror. */
const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const NOT_PUBLISHED = [404, 410];

interface Answer {
  message: IncomingMessage;
  /** Who gave it, after all redirects. */
  url: URL;
  isTrusted: boolean;
}

async function request(first: URL, terms: DownloadTerms, cookies: CookieJar): Promise<Answer> {
  const { guard, credentials, signal } = terms;
  for (let redirects = 0, url = first; redirects <= MOST_REDIRECTS; redirects++) {
    const isTrusted = url.origin === first.origin || isLoginHost(credentials, url);
    const authorization = isTrusted && basicAuthorization(credentials);
    const cookie = await cookies.getCookieString(url.href);
    const headers = {
      'user-agent': `Groundshift/${SOFTWARE_VERSION}`,
      ...(authorization && { authorization }),
      ...(cookie && { cookie }),
    };
    const message = await guardedRequest(guard, url, { headers, signal });
    for (const text of message.headers['set-cookie'] ?? []) {
      await cookies.setCookie(text, url.href, { ignoreError: true });
    }
    const { location } = message.headers;
    const isRedirect = location !== undefined && REDIRECTS.includes(message.statusCode ?? 0);
    if (!isRedirect || !URL.canParse(location, url.href)) return { message, url, isTrusted };
    message.destroy();
    url = new URL(location, url);
    // A server cannot choose whom we log in as.
    url.username = url.password = '';
  }
  const reason = `The server redirects more than ${MOST_REDIRECTS} times.`;
  throw new InputError('download-failed', reason);
}

function checkAnswer({ message, url, isTrusted }: Answer, terms: DownloadTerms): void {
  const { statusCode: status, headers } = message;
  const isRefusal = status === 401 || status === 403;
  const isPage = status === 200 && headers['content-type']?.startsWith('text/html');
  if ((isRefusal || isPage) && !isTrusted) {
    const reason = `The server redirects to ${url.origin}, which wants a login and was sent no password. If you trust it, add it to login_hosts.`;
    throw new InputError('login-needed', reason);
  }
  if (isRefusal) {
    const reason = basicAuthorization(terms.credentials)
      ? `${url.host} refused the user or password (${status}).`
      : `${url.host} wants a user and password (${status}), and the source has none.`;
    throw new InputError('wrong-password', reason);
  }
  if (status !== 200) {
    throw new InputError('download-failed', `The server answered with the status ${status}.`);
  }
  if (isPage) {
    const reason = 'The server sent a web page in place of the file. It may want a login.';
    throw new InputError('not-a-product', reason);
  }
}

/** The whole file, or undefined if it has not been published. `cookies` keeps a login between files. */
export async function downloadByHttp(
  url: URL,
  terms: DownloadTerms,
  cookies: CookieJar,
): Promise<Buffer[] | undefined> {
  let answer: Answer | undefined;
  try {
    answer = await request(url, terms, cookies);
    if (NOT_PUBLISHED.includes(answer.message.statusCode ?? 0)) return undefined;
    checkAnswer(answer, terms);
    return await productChunks(answer.message);
  } catch (error) {
    // A session that the server has forgotten must not stand in the way of a new login.
    await cookies.removeAllCookies();
    throw error;
  } finally {
    answer?.message.destroy();
  }
}
