import { connect, type Socket } from 'node:net';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { type ApiClient, eventually, networkPath } from '@groundshift/testing';
import { addSource } from '../sources/loopback.fixture';

/** A receiver with a push source of its own. What it sends without a connection is lost, as in the field. */
export async function addPusher(client: ApiClient, network: string, station: string) {
  const settings = { kind: 'ntrip-push', name: station, station, silence_s: 3600 };
  const source = await addSource(client, network, settings);
  const { password, mountpoint } = source.made;
  let socket: Socket | undefined;
  const logIn = async () => {
    const { address } = (await client.request('GET', source.path)).body;
    if (!address) return false;
    const opened = (socket = connect(address.port, address.host).setNoDelay());
    opened.on('error', () => undefined).write(`SOURCE ${password} ${mountpoint}\r\n\r\n`);
    return new Promise((resolve) => {
      opened.once('data', (answer) => resolve(String(answer).startsWith('ICY')));
      opened.once('close', () => resolve(false));
    });
  };
  return {
    ...source,
    station,
    get isConnected() {
      return socket?.writable ?? false;
    },
    connect: () => eventually(`a caster for ${station}`, logIn),
    send: (bytes: Uint8Array) => void (socket?.writable && socket.write(bytes)),
    close: () => void socket?.destroy(),
  };
}

export type Pusher = Awaited<ReturnType<typeof addPusher>>;

/** Collects a network's server-sent events. `ended` resolves when the server ends the stream. */
export async function followEvents(client: ApiClient, network: string, headers = {}, query = '') {
  const stopping = new AbortController();
  const response = await fetch(`${client.url}${networkPath(network)}/events${query}`, {
    headers: { authorization: `Bearer ${client.key}`, ...headers },
    signal: stopping.signal,
  });
  const events: (Omit<EventSourceMessage, 'data'> & { data: ReturnType<typeof JSON.parse> })[] = [];
  const parser = createParser({
    onEvent: (one) => events.push({ ...one, data: JSON.parse(one.data) }),
  });
  const read = async () => {
    for await (const text of response.body!.pipeThrough(new TextDecoderStream())) parser.feed(text);
  };
  const ended = read().catch((error) => stopping.signal.aborted || Promise.reject(error));
  const of = (type: string) => events.filter(({ event }) => event === type).map(({ data }) => data);
  return { response, events, of, ended, close: () => stopping.abort() };
}
