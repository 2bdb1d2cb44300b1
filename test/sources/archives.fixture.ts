import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { hasPythonModule, SYSTEM_PYTHON } from '@groundshift/testing';
import { listen, LOOPBACK } from './loopback.fixture';

export const hasFtpServer = hasPythonModule('pyftpdlib, OpenSSL');

const FTP_SERVER = `
import logging, sys
from pyftpdlib import authorizers, handlers, servers
root, password, cert, key = sys.argv[1:]
handler = handlers.TLS_FTPHandler if cert else handlers.FTPHandler
handler.authorizer = authorizers.DummyAuthorizer()
handler.authorizer.add_user('user', password, root)
handler.authorizer.add_anonymous(root)
handler.auth_failed_timeout = 0
handler.certfile, handler.keyfile = cert, key
handler.tls_control_required = handler.tls_data_required = True
logging.basicConfig(level=logging.CRITICAL)
server = servers.FTPServer(('${LOOPBACK}', 0), handler)
print(server.address[1], flush=True)
server.serve_forever()
`;

/** Serves a folder to `user` and to anyone. With a certificate it refuses everything without TLS. */
export async function ftpServer(root: string, password: string, { cert = '', key = '' } = {}) {
  const child = spawn(SYSTEM_PYTHON, ['-c', FTP_SERVER, root, password, cert, key], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [port] = await once(child.stdout, 'data');
  return { port: Number(String(port)), close: () => child.kill() };
}

/**
 * An archive that logs users in as CDDIS does: it sends them to another server, which checks their
 * password and sends them back with a code, for which they get a cookie.
 */
export async function archiveWithLogin(files: Map<string, string>, password: string) {
  const authorizations: (string | undefined)[] = [];
  const login = await listen(
    createServer(({ url = '', headers: { authorization } }, response) => {
      authorizations.push(authorization);
      if (authorization !== `Basic ${btoa(`user:${password}`)}`)
        return response.writeHead(401).end();
      response.writeHead(302, { location: `http://${LOOPBACK}:${archive.port}/code${url}` }).end();
    }),
  );
  const archive = await listen(
    createServer(({ url = '', headers: { cookie } }, response) => {
      if (url.startsWith('/code/')) {
        return response
          .writeHead(302, { location: url.slice(5), 'set-cookie': 'session=1; Path=/' })
          .end();
      }
      if (cookie !== 'session=1') {
        return response
          .writeHead(302, { location: `http://${LOOPBACK}:${login.port}${url}` })
          .end();
      }
      response.writeHead(files.has(url) ? 200 : 404).end(files.get(url));
    }),
  );
  return {
    origin: `http://${LOOPBACK}:${archive.port}`,
    loginOrigin: `http://${LOOPBACK}:${login.port}`,
    authorizations,
    close: () => [login, archive].forEach(({ close }) => close()),
  };
}
