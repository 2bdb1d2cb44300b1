import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/** A loopback HTTP server. Without a port it takes a free one. */
export async function webhookReceiver(
  port = 0,
  answer = (response: ServerResponse): unknown => response.end(),
) {
  const requests: { url: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const server = createServer(async (request, response) => {
    requests.push({ url: request.url, headers: request.headers, body: await text(request) });
    answer(response);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = (server.address() as AddressInfo).port;
  const close = () => void server.close().closeAllConnections();
  return { port: bound, url: `http://127.0.0.1:${bound}/hook`, requests, close };
}

/** A loopback mail server without TLS, which knows no user named `nobody`. */
export async function mailReceiver(port = 0) {
  const mails: { to: string[]; source: string }[] = [];
  const logins: string[] = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username }, _, done) => done(null, { user: logins.push(username) }),
    onRcptTo: ({ address }, _, done) =>
      done(address.startsWith('nobody') ? new Error('No such user') : null),
    onData: async (stream, { envelope }, done) => {
      // Undoes the folding of headers and the soft line breaks of quoted-printable text.
      const source = (await text(stream)).replace(/=\r\n/g, '').replace(/\r\n (?! )/g, ' ');
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), source });
      done();
    },
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => new Promise<void>((done) => server.close(done));
  return { port: server.server.address().port as number, mails, logins, close };
}
