import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 100;
/** Far longer than anything takes, and short of the tests' own timeout so that the message shows. */
const PATIENCE_MS = 200_000;

/** Asks again and again until the answer is truthy, and returns it. */
export async function eventually<T>(what: string, ask: () => T, patienceMs = PATIENCE_MS) {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    const answer = await ask();
    if (answer) return answer as NonNullable<Awaited<T>>;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(POLL_MS);
  }
}

export const networkPath = (network: string) => `/v1/networks/${encodeURIComponent(network)}`;

/** A REST client. Bodies that are text or bytes go as they are, and anything else as JSON. */
export class ApiClient {
  constructor(
    readonly url: string,
    readonly key?: string,
  ) {}

  withKey(key?: string) {
    return new ApiClient(this.url, key);
  }

  /** Gives the answer whatever its status; `body` is parsed if it is JSON. */
  async request(method: string, path: string, body?: unknown, headers = {}) {
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(this.url + path, {
      method,
      headers: {
        ...(this.key && { authorization: `Bearer ${this.key}` }),
        ...(!isRaw && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: isRaw ? (body as BodyInit) : JSON.stringify(body),
    });
    const isEndless = response.headers.get('content-type')?.startsWith('text/event-stream');
    const text = isEndless ? await response.body!.cancel().then(() => '') : await response.text();
    const isJson = text !== '' && /json/.test(response.headers.get('content-type') ?? '');
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  /** Gives the body, and throws unless the request succeeded. */
  async send(method: string, path: string, body?: unknown) {
    const answer = await this.request(method, path, body);
    if (answer.status < 300) return answer.body;
    throw new Error(`${method} ${path}: ${answer.status} ${JSON.stringify(answer.body)}`);
  }

  get(path: string) {
    return this.send('GET', path);
  }

  post(path: string, body?: unknown) {
    return this.send('POST', path, body);
  }

  /** The items of every page of a list. */
  async all(path: string) {
    const items = [];
    for (let cursor = ''; cursor !== null;) {
      const query = cursor && `${path.includes('?') ? '&' : '?'}cursor=${cursor}`;
      const page = await this.get(path + query);
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  }

  /** `table` is the station table's text or bytes, or its rows. */
  async createNetwork(name: string, table: unknown, settings: object = {}) {
    await this.post('/v1/networks', { name, ...settings });
    await this.send('PUT', `${networkPath(name)}/stations`, table);
  }

  /** Without `bytes`, `file` is a path to read. */
  upload(network: string, file: string, bytes: Uint8Array | string = readFileSync(file)) {
    const name = encodeURIComponent(basename(file));
    return this.post(`${networkPath(network)}/files?name=${name}`, bytes);
  }

  /** Waits until nothing is pending, and gives the status. */
  settled(network: string, patienceMs?: number) {
    const ask = async () => {
      const status = await this.get(`${networkPath(network)}/status`);
      return status.pending === 0 && status;
    };
    return eventually(`the network ${network} to settle`, ask, patienceMs);
  }

  series(network: string, station: string, mode = 'corrected') {
    const id = encodeURIComponent(station);
    return this.all(`${networkPath(network)}/stations/${id}/series?mode=${mode}`);
  }
}
