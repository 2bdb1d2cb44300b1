import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import {
  type ApiClient,
  eventually,
  freePort,
  networkPath,
  simulatedFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';
import { operationsOf } from '../compatibility/breaking-changes';

const OPEN_ROUTES = ['/healthz', '/readyz', '/metrics'];
const NAMES = {
  network: 'site',
  station: 'M001',
  first: 'M001',
  second: 'M002',
  start: '2013-04-01',
  group: 'Crest',
  load: 'Lake',
};
const PATH = networkPath('site');

/** A valid body for each list that takes one. Others get `{}`. */
const BODIES: Record<string, object> = {
  channels: { kind: 'email', name: 'Duty', to: ['duty@example.org'] },
  rules: { kind: 'step', name: 'Step', direction: 'vertical', warning: 10 },
  sources: {
    kind: 'tcp',
    name: 'Off',
    enabled: false,
    host: '127.0.0.1',
    port: await freePort(),
    station: null,
  },
  retention: {},
  origin: { zero_date: null },
  steps: { date: '2013-04-01' },
};

interface Route {
  method: string;
  template: string;
  /** Of a real object of the owner's: a made-up id would be 404 whether it is guarded or not. */
  path: string;
  role?: string;
}

let server: TestServer;
let routes: Route[];
let table: string;

async function clientFor(tenant: string, role: string): Promise<ApiClient> {
  return server.client.withKey((await server.client.post('/v1/keys', { tenant, role })).key);
}

async function realPath(owner: ApiClient, template: string) {
  const named = template.replace(
    /\{(\w+)\}/g,
    (all, name: keyof typeof NAMES) => NAMES[name] ?? all,
  );
  if (!/\{/.test(named)) return named;
  const { items } = await owner.get(named.split('/{')[0]);
  const id = items.find((item: { id?: string }) => item.id)?.id;
  expect(id, `an object for ${template}`).toBeDefined();
  return named.replace(/\{\w+\}/, id);
}

/** A session's close gives up only after more than an hour of tries, so this one is made to have. */
async function addFailedJob() {
  const database = await startDatabase({ dataDirectory: server.dataDir });
  const store = Store.connect(database.url);
  await store.sql.run(`
    INSERT INTO tasks (network_id, kind, start_time, payload, priority, due_at, run_ids, error, failed_at)
    SELECT id, 'seal', 900, '{}', 0, now(), '{}', 'No space left', now() FROM networks`);
  await store.close().then(database.stop);
}

const bodyFor = ({ template }: Route) =>
  BODIES[
    template
      .replace(/\/\{id\}$/, '')
      .split('/')
      .pop()!
  ] ?? {};

/** The routes whose answer is not as wanted. */
async function walk(client: ApiClient, some: Route[], wanted: (route: Route) => number) {
  const wrong = [];
  for (const route of some) {
    const { status, headers } = await client.request(
      route.method,
      route.path,
      route.method === 'GET' ? undefined : bodyFor(route),
    );
    const isProblem = headers.get('content-type')?.startsWith('application/problem+json');
    if (status !== wanted(route) || status >= 400 !== (isProblem ?? false)) {
      wrong.push(`${route.method} ${route.template}: ${status}`);
    }
  }
  expect(some.length).toBeGreaterThan(0);
  return wrong;
}

beforeAll(async () => {
  server = await startServer({ env: { GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback' } });
  const data = await simulatedFolder(
    '--references 3 --monitors 2 --days 7 --interval 60 --step M001:5:0,0,-50',
  );
  const { client } = server;
  table = data.table;
  await client.createNetwork('site', table);
  await client.post(`${PATH}/pairs`, { first: 'M001', second: 'M002' });
  for (const file of data.files) await client.upload('site', file);
  data.remove();
  await client.settled('site');
  await client.post(`${PATH}/reprocess`, { to: '2013-04-02' });
  await client.settled('site');
  const displacement = { kind: 'displacement', name: 'Any', direction: 'vertical' };
  await client.post(`${PATH}/rules`, { ...displacement, warning: 20, confirmations: 2 });
  await eventually('an alarm', async () => (await client.all(`${PATH}/alarms`)).length > 0);
  await client.settled('site');
  for (const list of ['channels', 'sources', 'stations/M001/steps']) {
    await client.post(`${PATH}/${list}`, BODIES[list.split('/').pop()!]);
  }
  await client.send('PUT', `${PATH}/groups/Crest`, {});
  await client.send('PUT', `${PATH}/loads/Lake`, { kind: 'reservoir' });
  const png = Buffer.from('89504e470d0a1a0a', 'hex');
  await client.send('PUT', `${PATH}/site/plan?first=1,1,0,0&second=2,2,50,50`, png);
  // An alarm's notice would be retried while the tests compare answers. A test notice is tried once.
  const [channel] = await client.all(`${PATH}/channels`);
  await client.post(`${PATH}/channels/${channel.id}/test`);
  await client.settled('site');
  await eventually('the end of all deliveries', async () =>
    (await client.all(`${PATH}/deliveries`)).every(({ state }) => state === 'failed'),
  );
  await addFailedJob();
  routes = [];
  for (const { method, path, operation } of operationsOf(await client.get('/openapi.json'))) {
    const route = { method: method.toUpperCase(), template: path, role: operation['x-role'] };
    routes.push({ ...route, path: await realPath(client, path) });
  }
});
afterAll(() => server.close());

describe('every route of the OpenAPI document', () => {
  const ofNetwork = () => routes.filter(({ template }) => template.includes('{network}'));

  test('needs a key, except the probes', async () => {
    const wanted = ({ path }: Route) => (OPEN_ROUTES.includes(path) ? 200 : 401);
    expect(await walk(server.client.withKey(), routes, wanted)).toEqual([]);
    expect(await walk(server.client.withKey('gs_unknown'), routes, wanted)).toEqual([]);
  });

  test('lets a read key read, and change nothing', async () => {
    const wanted = ({ method, role = 'read' }: Route) =>
      method !== 'GET' || role !== 'read' ? 403 : 200;
    expect(await walk(await clientFor('default', 'read'), routes, wanted)).toEqual([]);
  });

  test('keeps a write key from keys and from deleting a network', async () => {
    const guarded = routes.filter(
      ({ method, path }) => path.startsWith('/v1/keys') || (method === 'DELETE' && path === PATH),
    );
    expect(await walk(await clientFor('default', 'write'), guarded, () => 403)).toEqual([]);
  });

  test("is 404 for another tenant's admin", async () => {
    const owned = [
      ...ofNetwork(),
      ...routes.filter(({ template }) => template === '/v1/keys/{id}'),
    ];
    const stranger = await clientFor('stranger', 'admin');
    expect(await walk(stranger, owned, () => 404)).toEqual([]);
    expect(await stranger.all('/v1/networks')).toEqual([]);
    expect(await stranger.all('/v1/keys')).toMatchObject([{ tenant: 'stranger' }]);
  });

  test('keeps ids apart when another tenant has a network and stations of the same names', async () => {
    const namesake = await clientFor('namesake', 'admin');
    await namesake.createNetwork('site', table);
    const byId = ofNetwork().filter(({ template }) => /\{(id|start|first)\}/.test(template));
    const owners = byId.filter(({ method }) => method === 'GET');
    const read = () => Promise.all(owners.map(({ path }) => server.client.get(path)));
    const before = await read();
    expect(await walk(namesake, byId, () => 404)).toEqual([]);
    expect(await read()).toEqual(before);
    expect(await namesake.series('site', 'M001')).toEqual([]);
  });
});

test('work that `pending` leaves out is still listed once it has failed', async () => {
  expect(await server.client.get(`${PATH}/status`)).toMatchObject({ pending: 0, failed: 1 });
  expect(await server.client.all(`${PATH}/failed-jobs`)).toMatchObject([
    { service: 'ingest', reason: 'No space left' },
  ]);
});

describe('keys', () => {
  test("only the operator's makes them for other tenants", async () => {
    const admin = await clientFor('default', 'admin');
    const refusal = await admin.request('POST', '/v1/keys', { tenant: 'other', role: 'read' });
    expect(refusal).toMatchObject({ status: 403, body: { code: 'operator-only' } });
    expect(await admin.post('/v1/keys', { role: 'admin' })).toMatchObject({
      tenant: 'default',
      operator: false,
    });
    const { key_id } = await server.client.get('/v1/me');
    expect((await admin.request('DELETE', `/v1/keys/${key_id}`)).status).toBe(403);
  });

  test('are listed without their secrets, and stop working when revoked', async () => {
    const { id, key } = await server.client.post('/v1/keys', { role: 'read', name: 'wall screen' });
    expect(JSON.stringify(await server.client.get('/v1/keys'))).not.toContain(key);
    await server.client.withKey(key).get('/v1/me');
    await server.client.send('DELETE', `/v1/keys/${id}`);
    const { status, headers } = await server.client.withKey(key).request('GET', '/v1/me');
    expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  });
});
