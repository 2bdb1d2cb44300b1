import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { METRICS_CONTENT_TYPE, type Telemetry } from './telemetry';

export interface ProbeSettings {
  host: string;
  port: number;
  telemetry: Telemetry;
  /** A rejection counts as false. */
  isReady: () => Promise<boolean>;
}

interface Answer {
  status: number;
  type: string;
  body: string;
}

function state(status: number, word: string): Answer {
  return { status, type: 'application/json', body: JSON.stringify({ status: word }) };
}

async function answer(path: string, { telemetry, isReady }: ProbeSettings): Promise<Answer> {
  switch (path) {
    case '/healthz':
      return state(200, 'ok');
    case '/readyz':
      return (await isReady()) ? state(200, 'ok') : state(503, 'unavailable');
    case '/metrics':
      return { status: 200, type: METRICS_CONTENT_TYPE, body: await telemetry.metricsText() };
    default:
      return state(404, 'not found');
  }
}

/** `/healthz`, `/readyz` and `/metrics` for a worker, which has no other HTTP server. */
export async function serveProbes(settings: ProbeSettings): Promise<Server> {
  const server = createServer((request, response) => {
    void answer((request.url ?? '').split('?')[0], settings)
      .catch(() => state(503, 'unavailable'))
      .then(({ status, type, body }) => {
        response.writeHead(status, { 'content-type': type, connection: 'close' }).end(body);
      });
  });
  await once(server.listen(settings.port, settings.host), 'listening');
  return server;
}
