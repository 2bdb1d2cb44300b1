import pg from 'pg';
import { decodeEpochBlock, mergeObservations } from '@groundshift/observations';
import { startDatabase } from '@groundshift/runtime';
import { freePort, networkPath } from '@groundshift/testing';
import { addSource, patiently } from './loopback.fixture';
import { filesOf, hasOpenssl, inScratch, server, serveSources } from './server.fixture';

/** The one port that a source can have to itself. */
export let ownPort: number;

/** Runs a server that receivers can push to, for the tests of one file. */
export function serveCaster() {
  serveSources(async () => {
    ownPort = await freePort();
    const tls = {
      GROUNDSHIFT_CASTER_TLS_CERTIFICATE: inScratch('trusted.pem'),
      GROUNDSHIFT_CASTER_TLS_KEY: inScratch('trusted.key'),
    };
    return {
      args: ['--caster-port', '0'],
      env: { GROUNDSHIFT_PUSH_PORTS: `${ownPort}-${ownPort}`, ...(hasOpenssl && tls) },
    };
  });
}

/** A test's receiver pauses while the test waits for the server, which must not count as silence. */
export const addPush = (network: string, settings: object = {}) =>
  addSource(server.client, network, {
    kind: 'ntrip-push',
    name: 'push',
    station: 'M001',
    silence_s: 300,
    ...settings,
  });

export async function storedObservations(network: string) {
  const database = await startDatabase({ dataDirectory: server.dataDir });
  const client = new pg.Client(database.url);
  await client.connect();
  const { rows: blocks } = await client.query(
    `SELECT bytes, epochs FROM epoch_blocks JOIN stations s ON s.id = station_id
     JOIN networks n ON n.id = s.network_id WHERE n.name = $1`,
    [network],
  );
  await client.end().then(() => database.stop());
  return {
    observations: mergeObservations(blocks.map(({ bytes }) => decodeEpochBlock(bytes))),
    epochs: blocks.reduce((sum, { epochs }) => sum + epochs, 0),
  };
}

export async function keptBytes(network: string, length: number) {
  const files = await patiently(`the kept bytes of ${network}`, async () => {
    const all = await filesOf(network);
    return all.reduce((sum, file) => sum + file.size_bytes, 0) >= length && all;
  });
  const parts = [];
  for (const { id } of files.toSorted((a, b) => a.name.localeCompare(b.name))) {
    const response = await fetch(`${server.url}${networkPath(network)}/files/${id}/content`, {
      headers: { authorization: `Bearer ${server.key}` },
    });
    parts.push(Buffer.from(await response.arrayBuffer()));
  }
  return Buffer.concat(parts);
}
