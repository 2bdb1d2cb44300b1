import { createHmac } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  AddressGuard,
  Mailer,
  newWebhookSecret,
  RefusedAddressError,
  sendWebhook,
} from '@groundshift/outbound';
import { mailReceiver, webhookReceiver } from './receivers.fixture';

const LOOPBACK = new AddressGuard('loopback');
const toLoopback = async () => [{ address: '127.0.0.1', family: 4 }];
const hook = (url: string, secret = newWebhookSecret()) => ({
  url,
  secret,
  id: 'id-1',
  body: '{"a":"±"}',
});

async function receiver(answer?) {
  const started = await webhookReceiver(0, answer);
  onTestFinished(started.close);
  return started;
}

describe('a webhook', () => {
  it.each([
    ['whsec_AAECAwQFBgcICQoLDA0ODw==', Buffer.from([...Array(16).keys()])],
    ['a secret of my own', 'a secret of my own'],
  ])('is signed with %s over its id, time and body', async (secret, key) => {
    const { url, requests } = await receiver();
    await sendWebhook(LOOPBACK, hook(url, secret));
    const [{ headers, body }] = requests;
    const signed = `id-1.${headers['webhook-timestamp']}.{"a":"±"}`;
    expect(headers['webhook-signature']).toBe(
      `v1,${createHmac('sha256', key).update(signed).digest('base64')}`,
    );
    expect([headers['webhook-id'], body]).toEqual(['id-1', '{"a":"±"}']);
  });

  it('reaches no loopback address unless allowed, by number or by name', async () => {
    const { url, port, requests } = await receiver();
    const named = hook(`http://receiver.test:${port}/`);
    await expect(sendWebhook(new AddressGuard(), hook(url))).rejects.toThrow(RefusedAddressError);
    await expect(sendWebhook(new AddressGuard('', toLoopback), named)).rejects.toThrow(
      RefusedAddressError,
    );
    expect(requests).toEqual([]);
    await sendWebhook(new AddressGuard('loopback', toLoopback), named);
    expect(requests).toMatchObject([{ headers: { host: `receiver.test:${port}` } }]);
  });

  it('follows no redirect', async () => {
    const { url, requests } = await receiver((response) =>
      response.writeHead(307, { location: '/other' }).end(),
    );
    await expect(sendWebhook(LOOPBACK, hook(url))).rejects.toThrow(
      '307. Redirects are not followed',
    );
    expect(requests.map((request) => request.url)).toEqual(['/hook']);
  });

  it('gives up on a receiver that never answers', async () => {
    const { url } = await receiver(() => undefined);
    await expect(sendWebhook(LOOPBACK, hook(url), 100)).rejects.toThrow('no answer in 0.1 s');
  });
});

describe('mail', () => {
  const mail = {
    to: ['duty@example.org', 'nobody@example.org'],
    subject: 'S',
    text: 'T',
    id: 'id-1',
  };

  async function server(login = '', query = '') {
    const started = await mailReceiver();
    onTestFinished(started.close);
    const url = `smtp://${login}127.0.0.1:${started.port}${query}`;
    return { ...started, mailer: new Mailer({ url, from: 'Groundshift <alarms@example.org>' }) };
  }

  it('goes to those whom the server takes, and names the others', async () => {
    const { mailer, mails } = await server();
    expect(await mailer.send(mail)).toEqual(['nobody@example.org']);
    expect(mails).toEqual([
      { to: ['duty@example.org'], source: expect.stringContaining('<id-1@example.org>') },
    ]);
  });

  it('sends a password without TLS only when the URL says so', async () => {
    const [careful, careless] = [
      await server('user:password@'),
      await server('user:password@', '?requireTLS=false'),
    ];
    await expect(careful.mailer.send(mail)).rejects.toThrow('STARTTLS');
    await careless.mailer.send(mail);
    expect([careful.logins, careless.logins]).toEqual([[], ['user']]);
  });

  it('says which setting is missing', async () => {
    await expect(Mailer.fromEnvironment({}).send(mail)).rejects.toThrow('GROUNDSHIFT_SMTP_URL');
    expect(() => Mailer.fromEnvironment({ GROUNDSHIFT_SMTP_URL: 'smtp://mail.test' })).toThrow(
      'GROUNDSHIFT_MAIL_FROM',
    );
  });
});
