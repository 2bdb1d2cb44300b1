import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './child-process';

/** One loopback address for a server of the test's own, in which the faults of a network can be made. */
export async function startRelay(targetPort: () => number) {
  const links = new Set<Socket[]>();
  const severed: Socket[] = [];
  const relay = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const server = connect({ port: targetPort(), host: '127.0.0.1', noDelay: true });
    const link = [client, server];
    links.add(link);
    const end = () => links.delete(link) && link.forEach((socket) => socket.destroy());
    for (const socket of link) socket.on('error', end);
    client.on('close', end).pipe(server).pipe(client);
  });
  const port = await freePort();
  const listen = () => once(relay.listen(port, '127.0.0.1'), 'listening');
  await listen();
  return {
    port,
    listen,
    refuse: () => void relay.close(),
    /** As a firewall that forgets its connections: neither end is told, and new ones work. */
    sever() {
      for (const socket of [...links].flat()) severed.push(socket.unpipe().resume());
      links.clear();
    },
    close() {
      relay.close();
      for (const socket of [...severed, ...[...links].flat()]) socket.destroy();
    },
  };
}
