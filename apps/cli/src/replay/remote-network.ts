import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, Problem } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';

const RETRY_PAUSE_MS = 1000;
/** A server that has answered before is waited for this long, as it may be restarting. */
const LONGEST_OUTAGE_MS = 120_000;
const PASSING_STATUSES = [429, 502, 503, 504];

/** One network of a running Groundshift, through REST. */
export class RemoteNetwork {
  private readonly networksUrl: string;
  private hasAnswered = false;

  constructor(
    readonly server: string,
    private readonly key: string,
    readonly name: string,
  ) {
    this.networksUrl = `${server.replace(/\/+$/, '')}/v1/networks`;
  }

  async exists(): Promise<boolean> {
    return this.send('GET', '').then(
      () => true,
      (error: unknown) => {
        if (error instanceof InputError && error.code === 'network-not-found') return false;
        throw error;
      },
    );
  }

  async create(settings: object): Promise<void> {
    await this.request('POST', this.networksUrl, { name: this.name, ...settings });
  }

  /** `path` is below the network's own. Text goes as CSV, bytes as they are, anything else as JSON. */
  send<Answer>(method: string, path: string, body?: string | object): Promise<Answer> {
    const url = `${this.networksUrl}/${encodeURIComponent(this.name)}${path}`;
    return this.request(method, url, body) as Promise<Answer>;
  }

  /** The items of every page of a list. */
  async list<Item>(path: string): Promise<Item[]> {
    const items: Item[] = [];
    for (let query = ''; ;) {
      const page = await this.send<Page<Item>>('GET', path + query);
      items.push(...page.items);
      if (page.next === null) return items;
      query = `?cursor=${encodeURIComponent(page.next)}`;
    }
  }

  private async request(method: string, url: string, body?: string | object): Promise<unknown> {
    const response = await this.patiently(url, {
      method,
      headers: { authorization: `Bearer ${this.key}`, ...contentTypeOf(body) },
      body: typeof body === 'object' ? bytesOf(body) : body,
    });
    if (response.status === 204) return undefined;
    const answer = (await response.json().catch(() => undefined)) as Partial<Problem> | undefined;
    if (response.ok && answer) return answer;
    if (answer?.code && answer.detail) {
      throw new InputError(answer.code, `${this.server} answers: ${answer.detail}`);
    }
    const reason = `${this.server} does not answer as Groundshift does (status ${response.status}). Check --server`;
    throw new InputError('not-groundshift', reason);
  }

  private async patiently(url: string, request: RequestInit): Promise<Response> {
    const deadline = Date.now() + (this.hasAnswered ? LONGEST_OUTAGE_MS : 0);
    for (; ; await sleep(RETRY_PAUSE_MS)) {
      const response = await fetch(url, request).catch((error: Error) => error);
      const isLast = Date.now() >= deadline;
      if (response instanceof Error) {
        if (!isLast) continue;
        const cause = (response.cause as NodeJS.ErrnoException | undefined)?.code;
        const reason = `${this.server} cannot be reached (${cause ?? response.message}). Check --server, and that it is running`;
        throw new InputError('server-unreachable', reason);
      }
      this.hasAnswered = true;
      if (isLast || !PASSING_STATUSES.includes(response.status)) return response;
      await response.body?.cancel();
    }
  }
}

function bytesOf(body: object): BodyInit {
  return Buffer.isBuffer(body) ? new Uint8Array(body) : JSON.stringify(body);
}

function contentTypeOf(body?: string | object): Record<string, string> {
  if (body === undefined) return {};
  if (typeof body === 'string') return { 'content-type': 'text/csv' };
  return {
    'content-type': Buffer.isBuffer(body) ? 'application/octet-stream' : 'application/json',
  };
}
