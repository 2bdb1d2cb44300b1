import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  ApiClient,
  groundshift,
  LISTENING,
  networkPath,
  scratchFolder,
  simulatedFolder,
  startCommand,
  startServer,
  type TestServer,
} from '@groundshift/testing';

const PATH = networkPath('site');
const scratch = scratchFolder();
let server: TestServer;
let data: Awaited<ReturnType<typeof simulatedFolder>>;

beforeAll(async () => {
  data = await simulatedFolder('--references 3 --monitors 1 --days 3 --interval 60');
  server = await startServer();
  await server.client.createNetwork('site', data.table);
});
afterAll(async () => {
  await server.close();
  data.remove();
  scratch.remove();
});

describe('serve', () => {
  test('solves what it had accepted when it was killed', async () => {
    for (const file of data.files.slice(0, -1)) await server.client.upload('site', file);
    await server.restart('SIGKILL');
    const status = await server.client.settled('site');
    expect(status).toMatchObject({ failed: 0, files: data.files.length - 1 });
    expect(await server.client.series('site', 'M001', 'direct')).toHaveLength(3);
  });

  test('answers the upload in progress after SIGTERM, and then exits with 0', async () => {
    const file = data.files.at(-1)!;
    const upload = request(`${server.url}${PATH}/files?name=${basename(file)}`, {
      method: 'POST',
      agent: new Agent({ keepAlive: true }),
      headers: { authorization: `Bearer ${server.key}`, expect: '100-continue' },
    });
    await once(upload, 'continue');
    const ended = server.process.stop();
    await server.process.printed(/Finishing the work in progress/);
    const [response] = await once(upload.end(readFileSync(file)), 'response');
    expect(response.resume().statusCode).toBe(202);
    expect(await ended).toBe(0);

    await server.restart();
    await server.client.settled('site');
    const series = await server.client.series('site', 'M001');
    expect(series.map(({ status }) => status)).toEqual(['fixed', 'fixed', 'fixed']);
  });

  test.each([
    [{ GROUNDSHIFT_PORT: 'http' }, 'GROUNDSHIFT_PORT is not valid'],
    [{ DATABASE_URL: 'mysql://user:hunter2@db/x' }, 'DATABASE_URL is not valid'],
  ])('refuses %o before it starts anything', async (env, message) => {
    const { status, stderr } = await groundshift(['serve'], { env, cwd: scratch.path });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    expect(stderr).not.toContain('hunter2');
  });
});

describe('keys', () => {
  const keys = (...args: string[]) => groundshift(['keys', ...args, '--data-dir', server.dataDir]);

  test('makes and revokes a key beside a running server', async () => {
    const made = await keys('create', '--tenant', 'waterworks', '--role', 'read');
    const client = server.client.withKey(made.stdout.trim());
    const me = await client.get('/v1/me');
    expect(me).toMatchObject({ tenant: 'waterworks', role: 'read', operator: false });
    expect((await keys('revoke', me.key_id)).status).toBe(0);
    expect((await client.request('GET', '/v1/me')).status).toBe(401);
  });

  test('shows the key of a first start once, and limits the rate of each key apart', async () => {
    const start = async () => {
      const child = startCommand(['api', '--port', '0', '--data-dir', join(scratch.path, 'new')], {
        GROUNDSHIFT_REQUESTS_PER_MINUTE: 3,
      });
      onTestFinished(async () => void (await child.stop()));
      return { child, client: new ApiClient((await child.printed(LISTENING))[1]) };
    };
    const first = await start();
    const [, key] = /once: (\S+)/.exec(first.child.stdout)!;
    expect(first.child.stderr).not.toContain(key);
    const second = await start();
    expect(second.child.stdout).not.toContain('key');
    const operator = second.client.withKey(key);
    const reader = (await operator.post('/v1/keys', { tenant: 'other', role: 'read' })).key;
    for (const [one, status] of [
      [reader, 200],
      ['unknown', 401],
    ]) {
      const ask = () => operator.withKey(one).request('GET', '/v1/me');
      for (let count = 0; count < 3; count++) expect((await ask()).status).toBe(status);
      const { body, headers } = await ask();
      expect(body).toMatchObject({ status: 429, code: 'too-many-requests' });
      expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
    }
    await operator.get('/v1/me');
  });
});

describe('backup and restore', () => {
  const backup = join(scratch.path, 'site.backup');
  const dataDir = join(scratch.path, 'restored');
  const restore = (file: string) => groundshift(['restore', file, '--data-dir', dataDir]);

  test('backs up a running server, for its owner alone', async () => {
    const { status, stderr } = await groundshift(['backup', backup, '--data-dir', server.dataDir]);
    expect(status, stderr).toBe(0);
    expect(statSync(backup).mode & 0o777).toBe(0o600);
  });

  test('refuses a backup that is cut short, and leaves the database fit for another try', async () => {
    const cut = join(scratch.path, 'cut.backup');
    writeFileSync(cut, readFileSync(backup).subarray(0, -20));
    expect(await restore(cut)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not a whole backup'),
    });
  });

  test('serves the same series, files and keys from an empty database, and can go on', async () => {
    expect(await restore(backup)).toMatchObject({ status: 0 });
    const restored = await startServer({ dataDir, env: { GROUNDSHIFT_ADMIN_KEY: '' } });
    onTestFinished(restored.close);
    const client = restored.client.withKey(server.key);
    const [{ id }] = await client.all(`${PATH}/files`);
    for (const route of [
      'solutions.csv',
      'stations',
      'stations/M001/series',
      'stations/M001/solutions/2013-04-03/revisions',
      'products/2013-04-02',
      `files/${id}/content`,
    ]) {
      expect(await client.get(`${PATH}/${route}`), route).toEqual(
        await server.client.get(`${PATH}/${route}`),
      );
    }

    await client.createNetwork('another', data.table);
    await client.post(`${PATH}/reprocess`, { reread: true });
    expect(await client.settled('site')).toMatchObject({ failed: 0 });
    expect(await client.series('site', 'M001')).toEqual(await server.client.series('site', 'M001'));
  });

  test('never writes over a database that holds something', async () => {
    expect(await restore(backup)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not empty'),
    });
  });
});
