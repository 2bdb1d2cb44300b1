import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import {
  eventually,
  networkPath,
  simulatedFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';
import { webhookReceiver } from '../alarms/receivers.fixture';
import type { Site } from './site.fixture';

const FRAME_SHIFT_M = [0.5, -0.4, 0.41];

let server: TestServer;
let site: Site;

beforeAll(async () => {
  site = await simulatedFolder('--references 3 --monitors 2 --days 4 --interval 60');
  server = await startServer({ env: { GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback' } });
});
afterAll(() => server.close().finally(site.remove));

async function solvedNetwork(name: string) {
  const { client } = server;
  await client.createNetwork(name, site.table);
  for (const file of site.files) await client.upload(name, file, readFileSync(file));
  await client.settled(name);
  return { client, path: networkPath(name), settled: () => client.settled(name) };
}

const offsets = async (network: string, station: string, mode?: string) =>
  (await server.client.series(network, station, mode)).flatMap(({ east_mm, north_mm, up_mm }) => [
    east_mm,
    north_mm,
    up_mm,
  ]);

test('a typo in the table loses nothing, and its alarms end without an all-clear', async () => {
  const { client, path, settled } = await solvedNetwork('typo');
  const receiver = await webhookReceiver();
  onTestFinished(receiver.close);
  const told = (count: number) =>
    eventually(
      `${count} notices`,
      () => receiver.requests.length >= count && JSON.parse(receiver.requests[count - 1].body),
    );
  await client.post(`${path}/channels`, { kind: 'webhook', name: 'Duty', url: receiver.url });
  await client.post(`${path}/pairs`, { first: 'M001', second: 'M002' });
  await client.post(`${path}/stations/M001/steps`, { date: '2000-01-01', note: 'Mast' });
  await client.post(`${path}/rules`, {
    kind: 'displacement',
    name: 'Any',
    station: 'M001',
    direction: 'horizontal',
    critical: 0.001,
    sigmas: 0,
    confirmations: 1,
  });
  await settled();
  expect(await told(1)).toMatchObject({ event: 'opened' });
  const holdings = async () => ({
    series: await client.series('typo', 'M001'),
    pair: await client.all(`${path}/pairs/M001/M002/series`),
    steps: await client.all(`${path}/stations/M001/steps`),
  });
  const before = await holdings();
  const mistyped = site.table.replace('M001', 'MO01');

  const preview = await client.send('PUT', `${path}/stations?dry_run=true`, mistyped);
  expect(await holdings()).toEqual(before);
  expect(preview.changes).toMatchObject([
    { name: 'M001', action: 'retired' },
    { name: 'MO01', action: 'created' },
  ]);
  expect(preview.warnings[0].message).toMatch(/1 active alarm.*rename M001/);

  await client.send('PUT', `${path}/stations`, mistyped);
  await settled();
  const ending = await told(2);
  expect(ending).toMatchObject({
    event: 'withdrawn',
    alarm: { withdrawn: 'M001 has left the station table.' },
  });
  expect(ending.text).not.toMatch(/cleared/i);
  expect(await client.all(`${path}/retired-stations`)).toMatchObject([{ id: 'M001' }]);

  await client.send('PUT', `${path}/stations`, site.table);
  await settled();
  expect(await holdings()).toEqual(before);
  expect(await told(3)).toMatchObject({
    event: 'opened',
    alarm: { level: 'critical', withdrawn: null },
  });
  expect(await client.all(`${path}/retired-stations`)).toEqual([]);

  await client.send('PATCH', `${path}/stations/M001`, { id: 'CREST' });
  await client.post(`${path}/reprocess`, { reread: true });
  await settled();
  expect(await offsets('typo', 'CREST')).toEqual(
    before.series.flatMap(({ east_mm, north_mm, up_mm }) => [east_mm, north_mm, up_mm]),
  );
  expect(await client.all(`${path}/alarms?state=active&station=CREST`)).toMatchObject([
    { rule: 'Any' },
  ]);
  expect(receiver.requests).toHaveLength(3);
});

test('offsets stay when the references go to another frame, and start anew at a zero date', async () => {
  const { client, path, settled } = await solvedNetwork('frame');
  const both = async () => [
    ...(await offsets('frame', 'M001')),
    ...(await offsets('frame', 'R002', 'dual')),
  ];
  const [before, [first]] = [await both(), await client.series('frame', 'M001')];
  const rows = (await client.all(`${path}/stations`)).map(({ id, role, x, y, z }) => {
    const [dx, dy, dz] = FRAME_SHIFT_M;
    return role === 'reference'
      ? { id, role, x: x + dx, y: y + dy, z: z + dz }
      : { id, role, x, y, z };
  });
  const answer = await client.send('PUT', `${path}/stations`, rows);
  await settled();
  const after = await client.series('frame', 'M001');
  const [moved, last] = [after[0], after.at(-1)];
  expect(moved.x_m - first.x_m).toBeCloseTo(FRAME_SHIFT_M[0], 2);
  expect(await both()).toEqual(before.map((mm) => expect.closeTo(mm, 0)));
  expect(answer.warnings).toMatchObject([{ code: 'frame-changed' }]);

  await client.send('PUT', `${path}/stations/M001/origin`, { zero_date: last.start });
  await settled();
  expect((await offsets('frame', 'M001')).slice(-3)).toEqual(
    [0, 0, 0].map((mm) => expect.closeTo(mm)),
  );
});

test('the audit log has who changed what, and no secret', async () => {
  const path = networkPath('audited');
  await server.client.createNetwork('audited', site.table);
  const { key, id } = await server.client.post('/v1/keys', { role: 'write', name: 'Surveyor' });
  const surveyor = server.client.withKey(key);
  const rule = { kind: 'displacement', name: 'Crest', direction: 'vertical', warning: 10 };
  const { id: ruleId } = await surveyor.post(`${path}/rules`, rule);
  await surveyor.send('PUT', `${path}/rules/${ruleId}`, { ...rule, warning: 100 });
  const { x, y, z } = await surveyor.get(`${path}/stations/R001`);
  await surveyor.send('PATCH', `${path}/stations/R001`, { x: x + 1, y, z });
  const { secret } = await surveyor.post(`${path}/channels`, {
    kind: 'webhook',
    name: 'Duty',
    url: 'http://127.0.0.1:9/?token=hush',
  });
  await server.client.send('DELETE', `/v1/keys/${id}`);

  const entries = await server.client.all('/v1/audit');
  expect(entries.slice(0, 4)).toMatchObject([
    { object: 'key', name: 'Surveyor', action: 'revoked' },
    { object: 'channel', actor: 'Surveyor', action: 'created' },
    { object: 'station', name: 'R001', key_id: id, changes: [{ field: 'x', old: x, new: x + 1 }] },
    { object: 'rule', network: 'audited', changes: [{ field: 'warning', old: 10, new: 100 }] },
  ]);
  expect(JSON.stringify(entries)).not.toMatch(new RegExp(`hush|${secret}|${key}`));
});

test('the audit log has the axes, groups and loads that rules rest on', async () => {
  const { client } = server;
  const path = networkPath('aimed');
  await client.createNetwork('aimed', site.table);
  const axis = (azimuth_deg: number) => ({ name: 'downstream', azimuth_deg });
  await client.send('PUT', `${path}/groups/Crest`, { axis: axis(120), stations: ['M001'] });
  await client.send('PUT', `${path}/groups/Crest`, { axis: axis(300) });
  await client.send('PUT', `${path}/loads/Level`, { kind: 'reservoir', unit: 'm' });
  await client.send('DELETE', `${path}/loads/Level/readings`);
  await client.send('PATCH', `${path}/site`, { time_zone: 'Asia/Shanghai' });
  expect((await client.all(`${path}/audit`)).slice(0, 6)).toMatchObject([
    { object: 'site', changes: [{ field: 'time_zone', new: 'Asia/Shanghai' }] },
    { object: 'load', changes: [{ field: 'readings', old: 'all', new: null }] },
    { object: 'load', name: 'Level', action: 'created' },
    { object: 'group', changes: [{ field: 'axis', old: axis(120), new: axis(300) }] },
    { object: 'station', name: 'M001', changes: [{ field: 'group', old: null, new: 'Crest' }] },
    { object: 'group', name: 'Crest', action: 'created' },
  ]);
});

test('a key can be limited to networks, and expires', async () => {
  const { client } = server;
  for (const name of ['own', 'other']) await client.post('/v1/networks', { name });
  const limited = client.withKey(
    (await client.post('/v1/keys', { role: 'admin', networks: ['own'] })).key,
  );
  const statusOf = async (method: string, path: string, body?: object) =>
    (await limited.request(method, path, body)).status;
  expect(await limited.all('/v1/networks')).toMatchObject([{ name: 'own' }]);
  expect([
    await statusOf('GET', networkPath('own')),
    await statusOf('GET', networkPath('other')),
    await statusOf('POST', '/v1/networks', { name: 'more' }),
    await statusOf('POST', '/v1/keys', { role: 'admin' }),
    await statusOf('GET', '/v1/audit'),
  ]).toEqual([200, 404, 403, 403, 403]);

  const { key } = await client.post('/v1/keys', {
    role: 'read',
    expires_at: new Date(Date.now() + 5000).toISOString(),
  });
  await eventually(
    'the key to expire',
    async () => (await client.withKey(key).request('GET', '/v1/me')).body.code === 'key-expired',
  );
});
