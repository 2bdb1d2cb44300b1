import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { webhookSignature } from '@groundshift/outbound';
import { eventually, freePort, startServer, type TestServer } from '@groundshift/testing';
import { simulatedFolder } from '../support/simulated-folder';
import { mailReceiver, webhookReceiver } from './receivers.fixture';

const NETWORK = '/v1/networks/site';

let server: TestServer;
let mailPort: number;

beforeAll(async () => {
  mailPort = await freePort();
  server = await startServer({
    env: {
      GROUNDSHIFT_ALLOWED_ADDRESSES: '127.0.0.1',
      GROUNDSHIFT_SMTP_URL: `smtp://127.0.0.1:${mailPort}`,
      GROUNDSHIFT_MAIL_FROM: 'groundshift@example.org',
    },
  });
});
afterAll(() => server.close());

describe('a served network', () => {
  it('sends one webhook and one mail for a step, although both receivers were down at first', async () => {
    const { client } = server;
    const folder = await simulatedFolder(
      '--days 12 --interval 60 --threads 1 --step GD07:9:0,0,-20',
    );
    onTestFinished(folder.remove);
    const hookPort = await freePort();
    await client.createNetwork('site', folder.table);
    const url = `http://127.0.0.1:${hookPort}/hook`;
    const { secret } = await client.post(`${NETWORK}/channels`, {
      kind: 'webhook',
      name: 'Pager',
      url,
    });
    await client.post(`${NETWORK}/channels`, {
      kind: 'email',
      name: 'Duty',
      to: ['duty@example.org'],
    });
    await Promise.all(folder.files.map((file) => client.upload('site', file)));
    expect(await client.settled('site')).toMatchObject({ failed: 0 });

    const alarms = await client.all(`${NETWORK}/alarms`);
    expect(alarms).toMatchObject([
      {
        kind: 'step',
        station: 'GD07',
        level: 'warning',
        state: 'open',
        since: '2013-04-10T00:00:00Z',
        value: expect.closeTo(20, -1),
      },
    ]);
    const alarmPath = `${NETWORK}/alarms/${alarms[0].id}`;
    const allDeliveries = (what: string, hold: (delivery) => boolean) =>
      eventually(
        what,
        async () => (await client.get(alarmPath)).deliveries.filter(hold).length === 2,
      );
    await allDeliveries('failed attempts', ({ error }) => error?.includes('ECONNREFUSED'));

    await server.restart('SIGKILL');
    const [hook, mail] = [await webhookReceiver(hookPort), await mailReceiver(mailPort)];
    onTestFinished(() => (hook.close(), mail.close()));
    await allDeliveries('the deliveries', ({ state }) => state === 'delivered');
    const [{ headers, body }] = hook.requests;
    expect(JSON.parse(body)).toMatchObject({
      event: 'opened',
      network: 'site',
      alarm: { id: alarms[0].id },
    });
    expect(headers['webhook-signature']).toBe(
      webhookSignature(
        { secret, id: String(headers['webhook-id']), body },
        Number(headers['webhook-timestamp']),
      ),
    );
    expect(mail.mails[0].source).toContain('Subject: [site] WARNING: Vertical step at GD07');

    await client.post(`${alarmPath}/acknowledge`, { note: 'Crew sent', by: 'duty' });
    await client.send('PATCH', `${NETWORK}/settings`, { elevation_mask_deg: 20 });
    await client.post(`${NETWORK}/reprocess`, {});
    await client.settled('site');
    const after = await client.get(alarmPath);
    expect(after).toMatchObject({
      state: 'acknowledged',
      events: [{ event: 'opened' }, { by: 'duty', message: 'Crew sent' }],
    });
    expect(after.value).not.toBe(alarms[0].value);
    expect(await client.all(`${NETWORK}/deliveries`)).toHaveLength(2);
    expect([hook.requests.length, mail.mails.length]).toEqual([1, 1]);

    const steps = `${NETWORK}/stations/GD07/steps`;
    const step = await client.post(steps, { date: '2013-04-10', note: 'Piling' });
    expect(await client.get(`${NETWORK}/stations/GD07/analysis`)).toMatchObject({
      mode: 'corrected',
      steps: [{ source: 'user', note: 'Piling' }],
    });
    await client.send('DELETE', `${steps}/${step.id}`);
    expect(await client.all(steps)).toEqual([]);
  });

  it('keeps rules and channels, and refuses those that cannot work', async () => {
    const { client } = server;
    const network = '/v1/networks/other';
    await client.createNetwork('other', 'id,role\nA,monitor\n');
    const refusal = async (path: string, body: object) =>
      (await client.request('POST', network + path, body)).body.code;
    const rule = { kind: 'velocity', name: 'Fast', direction: 'vertical', warning: 5 };
    expect(await refusal('/rules', { ...rule, station: 'B' })).toBe('unknown-station');
    expect(await refusal('/rules', { ...rule, critical: 1 })).toBe('invalid-request');
    expect(
      await refusal('/channels', { kind: 'webhook', name: 'Near', url: 'http://[::1]:1/' }),
    ).toBe('address-refused');
    const { id } = await client.post(`${network}/rules`, rule);
    await client.send('PUT', `${network}/rules/${id}`, { ...rule, warning: 7 });
    expect(await client.get(`${network}/rules/${id}`)).toMatchObject({
      warning: 7,
      unit: 'mm/yr',
      window_days: 90,
    });
    expect((await client.request('GET', `${NETWORK}/rules/${id}`)).status).toBe(404);

    let status = 500;
    const hook = await webhookReceiver(0, (response) => response.writeHead(status).end());
    onTestFinished(hook.close);
    const channel = await client.post(`${network}/channels`, {
      kind: 'webhook',
      name: 'Pager',
      url: hook.url,
    });
    const path = `${network}/channels/${channel.id}`;
    const outcome = (state: string) =>
      eventually(state, async () => (await client.get(path)).last_delivery.state === state);
    const test = await client.post(`${path}/test`);
    await outcome('failed');
    expect(await client.get(path)).not.toHaveProperty('secret');
    status = 204;
    await client.post(`${network}/deliveries/${test.id}/retry`);
    await outcome('delivered');
    expect(hook.requests.map(({ headers }) => headers['webhook-id'])).toEqual([test.id, test.id]);
  });
});
