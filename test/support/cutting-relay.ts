import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';

/** `request`: PostgreSQL never gets the statement. `answer`: it runs it, and the client never hears. */
export type Loss = 'request' | 'answer';

const QUERY = 'Q'.charCodeAt(0);
const PARSE = 'P'.charCodeAt(0);

/** Takes a client's bytes as they come, and gives the statements that they complete. */
function statementReader() {
  let pending = Buffer.alloc(0);
  // The first message alone has no type before its length.
  let typeBytes = 0;
  return (chunk: Buffer) => {
    const statements: string[] = [];
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= typeBytes + 4) {
      const end = typeBytes + pending.readInt32BE(typeBytes);
      if (pending.length < end) break;
      if (typeBytes === 1 && [QUERY, PARSE].includes(pending[0])) {
        const strings = pending.toString('utf8', 5, end).split('\0');
        statements.push(strings[pending[0] === PARSE ? 1 : 0]);
      }
      pending = pending.subarray(end);
      typeBytes = 1;
    }
    return statements;
  };
}

/** Statements that differ only in their numbers of rows and parameters are the same. */
const shapeOf = (statement: string) =>
  statement.replace(/\$\d+|[(),\s]+/g, ' ').replace(/ +/g, ' ');

/**
 * Stands before a PostgreSQL, and cuts the connection at the first use of every statement. A crash at a
 * random moment finds a fault by luck, where this visits each place at which a connection can be lost.
 */
export async function startCuttingRelay(databaseUrl: string, loss: Loss) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port), noDelay: true };
  const cuts = new Set<string>();
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect(target);
    const read = statementReader();
    const cut = () => [client, server].forEach((socket) => socket.destroy());
    let previous = '';
    let losesAnswer = false;
    client.on('data', (chunk) => {
      for (const shape of read(chunk).map(shapeOf)) {
        // Each transaction's commit is a place of its own.
        const place = shape === 'COMMIT' ? `${previous}; COMMIT` : shape;
        previous = shape;
        if (cuts.has(place)) continue;
        cuts.add(place);
        if (loss === 'request') return cut();
        losesAnswer = true;
      }
      server.write(chunk);
    });
    server.on('data', (chunk) => (losesAnswer ? cut() : client.write(chunk)));
    client.on('error', cut).on('end', () => server.end());
    server.on('error', cut).on('end', () => client.end());
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  url.port = String((relay.address() as AddressInfo).port);
  return { url: url.href, cuts, close: () => void relay.close() };
}
