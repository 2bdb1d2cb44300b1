import { createHmac, randomUUID } from 'node:crypto';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDatabase } from '@groundshift/runtime';
import { Store } from '@groundshift/store';
import {
  eventually,
  groundshift,
  networkPath,
  scratchFolder,
  simulatedFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';
import { webhookReceiver } from '../alarms/receivers.fixture';

const PATH = networkPath('dam');

async function serve(options: Parameters<typeof startServer>[0] = {}) {
  const server = await startServer(options);
  onTestFinished(server.close);
  return server;
}

async function ask({ dataDir }: TestServer, statement: string) {
  const database = await startDatabase({ dataDirectory: dataDir });
  const store = Store.connect(database.url);
  return store.sql.rows(statement).finally(() => store.close().then(database.stop));
}

test('secrets are in neither the tables nor a backup, and losing their key loses nothing else', async () => {
  const scratch = scratchFolder();
  const receiver = await webhookReceiver();
  onTestFinished(receiver.close);
  onTestFinished(scratch.remove);
  const env = {
    GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback',
    GROUNDSHIFT_ADMIN_KEY: randomUUID(),
  };
  const first = await serve({ env });
  await first.client.createNetwork('dam', [{ id: 'M001', role: 'monitor' }]);
  const { id, secret } = await first.client.post(`${PATH}/channels`, {
    kind: 'webhook',
    name: 'Duty',
    url: `${receiver.url}?token=hush-url`,
    headers: { authorization: 'hush-header' },
  });
  await first.client.post(`${PATH}/sources`, {
    kind: 'ntrip',
    name: 'Crest',
    enabled: false,
    station: 'M001',
    host: '127.0.0.1',
    port: receiver.port,
    mountpoint: 'M001',
    username: 'me',
    password: 'hush-password',
  });
  const stored = await ask(
    first,
    'SELECT c::text AS row FROM channels c UNION SELECT s::text FROM sources s',
  );
  expect(JSON.stringify(stored)).not.toMatch(new RegExp(`hush|${secret}`));

  const [backup, dataDir] = ['dam.backup', 'restored'].map((name) => join(scratch.path, name));
  await groundshift(['backup', backup, '--data-dir', first.dataDir]);
  expect((await groundshift(['restore', backup, '--data-dir', dataDir])).stderr).toMatch(
    /no key here fits the secrets of 2/,
  );
  const second = await serve({ env, dataDir });
  expect(await second.client.all(`${PATH}/stations`)).toHaveLength(1);
  expect(await second.client.all(`${PATH}/channels`)).toMatchObject([
    { secret_lost: true, url: `${receiver.url}?token=***` },
  ]);

  copyFileSync(join(first.dataDir, 'secret.key'), join(dataDir, 'secret.key'));
  await second.restart();
  await second.client.post(`${PATH}/channels/${id}/test`);
  const { url, headers, body } = await eventually('the notice', () => receiver.requests[0]);
  expect(headers.authorization).toBe('hush-header');
  expect(url).toMatch(/token=hush-url$/);
  const signed = [headers['webhook-id'], headers['webhook-timestamp'], body].join('.');
  const signature = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'))
    .update(signed)
    .digest('base64');
  expect(headers['webhook-signature']).toBe(`v1,${signature}`);
});

test('retention frees space, keeps solutions and provenance, and says what can no longer be done', async () => {
  const site = await simulatedFolder('--references 3 --monitors 1 --days 5 --interval 60');
  onTestFinished(site.remove);
  const server = await serve();
  const { client } = server;
  await client.createNetwork('dam', site.table);
  for (const file of site.files) await client.upload('dam', file);
  await client.settled('dam');
  await client.send('PATCH', `${PATH}/settings`, { elevation_mask_deg: 20 });
  await client.post(`${PATH}/reprocess`);
  await client.settled('dam');
  const series = await client.series('dam', 'M001');
  const revisions = () =>
    client.all(`${PATH}/stations/M001/solutions/${series[0].start}/revisions?mode=corrected`);
  const [current] = await revisions();
  const full = await client.get(`${PATH}/storage`);
  expect(Object.values(full.retention).filter(Boolean)).toEqual([]);

  const age = async (kinds: string[], emptied: string) => {
    await client.send(
      'PUT',
      `${PATH}/retention`,
      Object.fromEntries(kinds.map((kind) => [`${kind}_days`, 30])),
    );
    await ask(server, `UPDATE files SET received_at = now() - interval '31 days'`);
    await ask(server, `UPDATE solutions SET created_at = now() - interval '31 days'`);
    await server.restart();
    await eventually(
      `the ${emptied} to go`,
      async () => (await client.get(`${PATH}/storage`)).bytes[emptied] === 0,
    );
  };
  await age(['originals', 'products'], 'products');
  const [file] = await client.all(`${PATH}/files`);
  expect((await client.request('GET', `${PATH}/files/${file.id}/content`)).body.code).toBe(
    'original-not-found',
  );
  expect((await client.post(`${PATH}/reprocess`, { reread: true })).warnings).toMatchObject([
    { code: 'originals-aged-out' },
  ]);
  await client.settled('dam');
  expect((await client.get(`${PATH}/storage`)).bytes).toMatchObject({
    originals: 0,
    products: full.bytes.products,
  });
  expect(await client.series('dam', 'M001')).toEqual(series);

  await age(['originals', 'blocks', 'epochs', 'products', 'revisions', 'logs'], 'revisions');
  const left = await client.get(`${PATH}/storage`);
  expect(left.closed_before).toBe(series.at(-1).end);
  expect(left.bytes.blocks).toBeLessThan(full.bytes.blocks / 2);
  expect(await client.post(`${PATH}/reprocess`)).toMatchObject({
    total: 0,
    warnings: [{ code: 'sessions-closed' }],
  });
  expect((await client.request('PATCH', PATH, { session: '6h' })).body.code).toBe(
    'sessions-closed',
  );
  const { x, y, z } = await client.get(`${PATH}/stations/R001`);
  await client.send('PATCH', `${PATH}/stations/R001`, { x: x + 0.01, y, z });
  await client.upload(
    'dam',
    'late.rnx',
    readFileSync(site.files.find((one) => one.includes('M001'))!),
  );
  expect(await client.settled('dam')).toMatchObject({ failed: 0 });
  expect(await client.series('dam', 'M001')).toEqual(series);
  expect(await revisions()).toMatchObject([{ revision: 2, provenance: current.provenance }]);
  expect(await client.all(`${PATH}/warnings?code=sessions-closed`)).toHaveLength(1);
});
