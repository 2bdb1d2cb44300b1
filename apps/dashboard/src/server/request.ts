import type { Page, Problem } from '@groundshift/contracts';
import { withQuery } from './address';
import { apiKey, signOut } from './key';

/** Relative, so that the dashboard also works below a proxy's path prefix. */
const API_ROOT = 'v1/';
/** A server that hangs must not leave old figures on the screen as if they were current. */
const READ_TIMEOUT_MS = 60_000;

export class RequestError extends Error {
  constructor(
    message: string,
    /** Undefined when there was no answer. */
    readonly status?: number,
    readonly problem?: Problem,
  ) {
    super(message);
  }

  /** Whether asking again may help. */
  get isPassing(): boolean {
    return this.status === undefined || this.status === 429 || this.status >= 500;
  }
}

async function refusal(response: Response): Promise<RequestError> {
  const isProblem = response.headers.get('content-type')?.includes('problem+json');
  const problem = isProblem ? ((await response.json()) as Problem) : undefined;
  const message = problem?.detail ?? `The server answered with status ${response.status}.`;
  return new RequestError(message, response.status, problem);
}

export interface RequestOptions extends Pick<RequestInit, 'method' | 'body' | 'signal'> {
  contentType?: string;
  /** Default: the key that is signed in. */
  key?: string;
}

export async function request(path: string, options: RequestOptions = {}): Promise<Response> {
  const { key = apiKey.value, contentType, ...init } = options;
  const headers = new Headers({ authorization: `Bearer ${key}` });
  if (contentType) headers.set('content-type', contentType);
  const response = await fetch(API_ROOT + path, { ...init, headers }).catch(() => {
    throw new RequestError('The server does not answer.');
  });
  if (response.status === 401 && key === apiKey.value) signOut();
  if (!response.ok) throw await refusal(response);
  return response;
}

export async function read<Answer>(path: string, cancel?: AbortSignal): Promise<Answer> {
  const timeout = AbortSignal.timeout(READ_TIMEOUT_MS);
  const response = await request(path, { signal: AbortSignal.any([timeout, cancel ?? timeout]) });
  return (await response.json()) as Answer;
}

export async function readAll<Item>(path: string, cancel?: AbortSignal): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<Item> = await read(withQuery(path, { cursor }), cancel);
    items.push(...page.items);
    cursor = page.next;
  } while (cursor !== null);
  return items;
}

export async function send<Answer = void>(
  method: 'POST' | 'PUT' | 'PATCH' | 'DELETE',
  path: string,
  json?: unknown,
): Promise<Answer> {
  const content = json !== undefined && {
    body: JSON.stringify(json),
    contentType: 'application/json',
  };
  const text = await (await request(path, { method, ...content })).text();
  return (text === '' ? undefined : JSON.parse(text)) as Answer;
}
