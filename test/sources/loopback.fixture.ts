import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SourceHealth } from '@groundshift/contracts';
import type { TimeSpan } from '@groundshift/geodesy';
import { RtcmEncoder, type RtcmEncoderOptions } from '@groundshift/receiver-logs';
import type { Simulation } from '@groundshift/simulation';
import { type ApiClient, eventually, networkPath } from '@groundshift/testing';

export const LOOPBACK = '127.0.0.1';
const BETWEEN_ASKS_MS = 600;

/** As `eventually`, but asking seldom, for when many wait on one server. */
export function patiently<Answer>(what: string, ask: () => Answer) {
  return eventually(what, async () => (await ask()) || sleep(BETWEEN_ASKS_MS, undefined));
}

/** Starts any server on a free port of loopback. `close` also cuts its connections. */
export async function listen(server: Server) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket)));
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { port: (server.address() as AddressInfo).port, sockets, close };
}

/** A TCP server that treats its connections, which it counts from 0, as `serve` says. */
export function scriptedServer(serve: (socket: Socket, connection: number) => unknown) {
  let connections = 0;
  return listen(createServer((socket) => serve(socket.resume(), connections++)));
}

/** A simulated station as RTCM: what it says once, and the frames of each epoch. */
export function rtcmOf(
  simulation: Simulation,
  id: string,
  span: TimeSpan,
  options?: RtcmEncoderOptions,
) {
  const encoder = new RtcmEncoder(options);
  const ephemerides = simulation.broadcastOrbits(span).ephemerides;
  return {
    station: encoder.station(simulation.header(id, span.start)),
    ephemerides: Buffer.concat(ephemerides.map((ephemeris) => encoder.ephemeris(ephemeris))),
    epochs: [...encoder.epochs(simulation.observe(id, span))].map(({ bytes }) => bytes),
  };
}

export function tableOf(simulation: Simulation) {
  const [day] = simulation.sessions();
  const rows = simulation.stations.map(({ id, role }) =>
    [id, role, ...simulation.truePosition(id, day)].join(),
  );
  return ['id,role,x,y,z', ...rows].join('\n');
}

/** Adds a source, and gives the means to follow it. */
export async function addSource(client: ApiClient, network: string, settings: object) {
  const made = await client.post(`${networkPath(network)}/sources`, settings);
  const path = `${networkPath(network)}/sources/${made.id}`;
  const health = async (): Promise<SourceHealth> => (await client.get(path)).health;
  const until = async (test: (health: SourceHealth) => unknown) => {
    let last: SourceHealth | undefined;
    const ask = async () => test((last = await health())) && last;
    return patiently(String(test), ask).then(
      () => last!,
      (error) => Promise.reject(new Error(`${error.message}, but it is ${JSON.stringify(last)}`)),
    );
  };
  const shows = (code: string) =>
    until(({ problems }) => problems.some((one) => one.code === code));
  return { made, path, health, until, shows };
}
