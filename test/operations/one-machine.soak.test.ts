import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { SMTPServer } from 'smtp-server';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  ApiClient,
  canMountDisks,
  Child,
  COMMAND,
  eventually,
  freePort,
  groundshift,
  hasProgram,
  networkPath,
  runProgram,
  scratchFolder,
  smallDisk,
  startServer,
  testEnvironment,
} from '@groundshift/testing';
import { webhookReceiver } from '../alarms/receivers.fixture';
import { becomes, feed, oneDay, SHORT_LEASE, type Site, solved } from './site.fixture';

let site: Site;
beforeAll(async () => {
  site = await oneDay();
  return site.remove;
});

function folder() {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  return path;
}

async function serve(options: Parameters<typeof startServer>[0] = {}) {
  const server = await startServer(options);
  onTestFinished(server.close);
  return server;
}

test('a serve keeps its database when the backup or the serve that had started it ends', async () => {
  const dataDir = join(folder(), 'data');
  const env = { GROUNDSHIFT_ADMIN_KEY: randomBytes(16).toString('hex') };
  const first = await serve({ dataDir, env });
  await first.client.post('/v1/networks', { name: 'large' });
  await first.client.upload('large', 'noise.bin', randomBytes(2 ** 21));
  await first.process.stop();

  // Its output is not read yet, so it stays in the middle of its work.
  const backup = spawn(process.execPath, [COMMAND, 'backup', '-', '--data-dir', dataDir], {
    env: testEnvironment(),
  });
  onTestFinished(() => void backup.kill());
  const said = text(backup.stderr);
  await once(backup.stdout, 'readable');
  const second = await serve({ dataDir, env });
  backup.stdout.removeAllListeners('readable').resume();
  expect(await once(backup, 'exit'), await said).toEqual([0, null]);
  await becomes(second.url, 200);
  await feed(second.client, 'after-backup', site);

  const third = await serve({ dataDir, env });
  expect(await second.process.stop()).toBe(0);
  await feed(third.client, 'after-serve', site);
  for (const name of ['after-backup', 'after-serve'])
    expect(await solved(third.client, name)).toEqual(['fixed 1']);
});

describe.runIf(canMountDisks())('on a full disk', () => {
  test('accepted work waits, uploads are told to come again, and all goes on when there is room', async () => {
    const disk = smallDisk(200)!;
    onTestFinished(disk.remove);
    const env = { ...SHORT_LEASE, GROUNDSHIFT_SETTLE_SECONDS: 2, TMPDIR: disk.path };
    const { client, process, url } = await serve({ dataDir: join(disk.path, 'data'), env });
    await feed(client, 'site', site);
    disk.fill();
    // One that fits in memory meets the database's disk, and one that does not meets TMPDIR's.
    for (const megabytes of [3, 9]) {
      const { status, headers } = await client.request(
        'POST',
        `${networkPath('site')}/files?name=late.bin`,
        randomBytes(megabytes * 2 ** 20),
      );
      expect([503, 507]).toContain(status);
      expect(headers.has('retry-after')).toBe(true);
    }
    // More tries than any task is allowed for its own faults.
    await eventually(
      'jobs to meet the full disk',
      () =>
        process.logs().filter(({ name, err }) => name === 'jobs' && /space/.test(err?.message))
          .length > 12,
    );
    disk.free();
    await becomes(url, 200);
    expect(await solved(client, 'site')).toEqual(['fixed 1']);
  });
});

test.runIf(process.platform === 'linux')(
  'serve works on when its log cannot be written, and counts the lines',
  async () => {
    const [port, key] = [await freePort(), randomBytes(16).toString('hex')];
    const command = [
      process.execPath,
      COMMAND,
      'serve',
      '--port',
      `${port}`,
      '--data-dir',
      join(folder(), 'data'),
    ];
    const server = new Child('sh', ['-c', 'exec "$@" >/dev/full 2>&1', 'sh', ...command], {
      GROUNDSHIFT_ADMIN_KEY: key,
    });
    onTestFinished(() => server.stop());
    const client = new ApiClient(`http://127.0.0.1:${port}`, key);
    await server.answers(`${client.url}/readyz`);
    await feed(client, 'site', site);
    expect(await solved(client, 'site')).toEqual(['fixed 1']);
    expect(await client.get('/metrics')).toMatch(/^groundshift_lost_log_lines_total [1-9]/m);
  },
);

test('receivers that take 12 s get a notice once, and hanging ones hold up nothing', async () => {
  let mails = 0;
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData: (stream, _, done) =>
      stream.resume().on('end', () => (mails++, sleep(12_000).then(() => done()))),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  const slow = await webhookReceiver(0, (response) => sleep(12_000).then(() => response.end()));
  const hanging = await webhookReceiver(0, () => undefined);
  const { client } = await serve({
    env: {
      GROUNDSHIFT_SMTP_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
      GROUNDSHIFT_MAIL_FROM: 'gnss@example.org',
      GROUNDSHIFT_ALLOWED_ADDRESSES: 'loopback',
    },
  });
  onTestFinished(() => [smtp, slow, hanging].forEach((one) => one.close()));
  const notify = async (network: string, channels: object[]) => {
    await client.post('/v1/networks', { name: network });
    for (const channel of channels) {
      const { id } = await client.post(`${networkPath(network)}/channels`, {
        name: 'c',
        ...channel,
      });
      await client.post(`${networkPath(network)}/channels/${id}/test`);
    }
  };
  const states = async (network: string) =>
    (await client.all(`${networkPath(network)}/deliveries`)).map(({ state }) => state);
  await notify('hanging', Array(6).fill({ kind: 'webhook', url: hanging.url }));
  await notify('slow', [
    { kind: 'email', to: ['duty@example.org'] },
    { kind: 'webhook', url: slow.url },
  ]);
  await eventually('both outcomes', async () => !(await states('slow')).includes('pending'));
  expect([await states('slow'), mails, slow.requests.length]).toEqual([
    ['delivered', 'delivered'],
    1,
    1,
  ]);
  expect(await states('hanging')).toEqual(Array(6).fill('pending'));
});

test('a data directory of another major version is refused with the way across', async () => {
  const dataDir = join(folder(), 'data');
  await groundshift(['keys', 'create', '--role', 'read', '--data-dir', dataDir]);
  writeFileSync(join(dataDir, 'postgres', 'PG_VERSION'), '17\n');
  expect(await groundshift(['keys', 'list', '--data-dir', dataDir])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /PostgreSQL 17.*PostgreSQL 18.*groundshift backup.*groundshift restore/,
    ),
  });
});

test.runIf(process.getuid() === 0 && hasProgram('setpriv'))(
  'a user id with no passwd entry can process a folder',
  async ({ skip }) => {
    const [stranger, home] = [54_321, folder()];
    mkdirSync(join(home, 'in'));
    await runProgram('cp', ['-r', `${site.path}/.`, join(home, 'in')]);
    await runProgram('chmod', ['-R', 'a+rX', join(home, 'in')]);
    chownSync(home, stranger, stranger);
    const asStranger = [
      `--reuid=${stranger}`,
      `--regid=${stranger}`,
      '--clear-groups',
      process.execPath,
    ];
    // A checkout under root's home is out of any other user's reach.
    if ((await runProgram('setpriv', [...asStranger, COMMAND, '--version'])).status !== 0) skip();
    const run = await runProgram(
      'setpriv',
      [
        ...asStranger,
        COMMAND,
        'process',
        'in',
        '--out',
        'out',
        '--data-dir',
        'data',
        '--network',
        'n',
      ],
      { cwd: home },
    );
    expect(run, run.stderr).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/corrected . fixed/),
    });
  },
);
