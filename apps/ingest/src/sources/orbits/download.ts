import type { IncomingMessage } from 'node:http';
import { InputError } from '@groundshift/diagnostics';
import { type AddressGuard, guardedRequest } from '@groundshift/outbound';
import { SOFTWARE_VERSION } from '@groundshift/runtime';

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const NOT_PUBLISHED = [404, 410];
/** A day of all systems' ephemerides, unpacked, is a tenth of this. */
const LARGEST_PRODUCT_BYTES = 2 ** 27;

export interface DownloadTerms {
  guard: AddressGuard;
  /** Sent only to the server that the URL names, not to those that it redirects to. */
  authorization?: string;
  signal: AbortSignal;
}

async function request(url: URL, terms: DownloadTerms): Promise<IncomingMessage> {
  const { guard, authorization, signal } = terms;
  for (let redirects = 0, target = url; redirects <= MOST_REDIRECTS; redirects++) {
    const headers = {
      'user-agent': `Groundshift/${SOFTWARE_VERSION}`,
      ...(authorization && target.origin === url.origin && { authorization }),
    };
    const answer = await guardedRequest(guard, target, { headers, signal });
    const { location = '' } = answer.headers;
    const isRedirect = REDIRECTS.includes(answer.statusCode ?? 0);
    if (!isRedirect || !URL.canParse(location, target.href)) return answer;
    answer.destroy();
    target = new URL(location, target);
  }
  throw new InputError(
    'download-failed',
    `The server redirects more than ${MOST_REDIRECTS} times.`,
  );
}

function checkAnswer({ statusCode: status, headers }: IncomingMessage): void {
  if (status === 401 || status === 403) {
    throw new InputError('wrong-password', `The server refused the user or password (${status}).`);
  }
  if (status !== 200) {
    throw new InputError('download-failed', `The server answered with the status ${status}.`);
  }
  if (headers['content-type']?.startsWith('text/html')) {
    const reason = 'The server sent a web page in place of the file. It may want a login.';
    throw new InputError('not-a-product', reason);
  }
}

/** The whole file, or undefined if it has not been published. */
export async function download(url: URL, terms: DownloadTerms): Promise<Buffer[] | undefined> {
  const answer = await request(url, terms);
  try {
    if (NOT_PUBLISHED.includes(answer.statusCode ?? 0)) return undefined;
    checkAnswer(answer);
    const chunks: Buffer[] = [];
    let sizeBytes = 0;
    for await (const chunk of answer as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      sizeBytes += chunk.length;
      if (sizeBytes <= LARGEST_PRODUCT_BYTES) continue;
      throw new InputError('not-a-product', 'The file is too large to be an orbit product.');
    }
    return chunks;
  } finally {
    answer.destroy();
  }
}
