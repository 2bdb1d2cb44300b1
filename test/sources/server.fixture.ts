import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type RequestListener } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from 'd3-array';
import { afterAll, beforeAll, vi } from 'vitest';
import { RinexObservationWriter, writeRinexNavigation } from '@groundshift/formats';
import { HOUR_S, type TimeSpan } from '@groundshift/geodesy';
import { ringScenario, Simulation } from '@groundshift/simulation';
import {
  hasProgram,
  networkPath,
  scratchFolder,
  startServer,
  type TestServer,
} from '@groundshift/testing';
import { addSource, LOOPBACK, patiently, rtcmOf, tableOf } from './loopback.fixture';

export const PASSWORD = 'c0rrect:h0rse';
export const simulation = new Simulation(
  ringScenario({ references: 3, monitors: 2 }, { faults: { gapsPerDay: 0 } }),
);
export const ids = simulation.stations.map(({ id }) => id);
export const hours = simulation.sessions(HOUR_S).slice(6, 9);
export const [hour] = hours;
export const threeHours = { start: hour.start, end: hours[2].end };
export const monitor = rtcmOf(simulation, 'M001', hour);
export const monitorBytes = (from = 0, to?: number) =>
  Buffer.concat([monitor.station, monitor.ephemerides, ...monitor.epochs.slice(from, to)]);

export const rinexOf = (id: string, span: TimeSpan) =>
  Buffer.concat([...new RinexObservationWriter().write(simulation.pieces(id, span)[0])]);
export const navigationOf = (span: TimeSpan) =>
  writeRinexNavigation(simulation.broadcastOrbits(span).ephemerides);

export let scratch: ReturnType<typeof scratchFolder>;
export const inScratch = (...parts: string[]) => join(scratch.path, ...parts);
export const hasOpenssl = hasProgram('openssl');
export const closers: (() => unknown)[] = [];
export let server: TestServer;

export function makeCertificate(name: string) {
  const [key, cert] = [inScratch(`${name}.key`), inScratch(`${name}.pem`)];
  const kind = ['-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
  const subject = ['-subj', `/CN=${name}`, '-addext', `subjectAltName=IP:${LOOPBACK}`];
  execFileSync('openssl', ['req', ...kind, ...subject, '-keyout', key, '-out', cert], {
    stdio: 'ignore',
  });
}

export async function kept<Server extends { close(): unknown }>(starting: Promise<Server>) {
  const started = await starting;
  closers.push(started.close);
  return started;
}

export async function newNetwork(name: string, session = '1h') {
  await server.client.createNetwork(name, tableOf(simulation), { session });
  return name;
}

export function addStream(network: string, port: number, settings: object = {}) {
  const tcp = { kind: 'tcp', name: `stream ${port}`, host: LOOPBACK, port, station: 'M001' };
  return addSource(server.client, network, { ...tcp, ...settings });
}

export const ntrip = (settings: object = {}) => ({
  kind: 'ntrip',
  mountpoint: 'M001',
  username: 'user',
  password: PASSWORD,
  ...settings,
});

/** A caster of NTRIP 2. Node's server does the chunked encoding. */
export function caster(streams: Record<string, Uint8Array[]>): RequestListener {
  return async ({ url = '', headers }, response) => {
    const authorization = `Basic ${Buffer.from(`user:${PASSWORD}`).toString('base64')}`;
    const parts = streams[url.slice(1)];
    if (headers['ntrip-version'] !== 'Ntrip/2.0') return response.writeHead(400).end();
    if (headers.authorization !== authorization)
      return response.writeHead(401).end(headers.authorization);
    if (!parts) return response.writeHead(404).end();
    response.writeHead(200, { 'content-type': 'gnss/data' });
    for (const part of parts) await sleep(10, response.write(part));
  };
}

/** Waits until a station has so many solutions with a position, and nothing more is owed. */
export async function solved(network: string, station: string, count: number) {
  await patiently(`${count} solutions of ${station} in ${network}`, async () => {
    const series = await server.client.series(network, station);
    return series.filter(({ status }) => status !== 'rejected').length === count;
  });
  await settled(network);
  return server.client.series(network, station);
}

export const settled = (network: string) =>
  patiently(
    `${network} to settle`,
    async () => (await server.client.get(`${networkPath(network)}/status`)).pending === 0,
  );

/** Quality figures count what solutions can read, so they show that a session has been closed. */
export const epochsStored = (network: string, epochs: number, station = 'M001') =>
  patiently(`${epochs} epochs of ${station} in ${network}`, async () => {
    const days = await server.client.all(`${networkPath(network)}/stations/${station}/quality`);
    return sum(days, (day) => day.epochs) === epochs && days[0];
  });

export const filesOf = async (network: string) => {
  await settled(network);
  return server.client.all(`${networkPath(network)}/files`);
};

export function addFolder(network: string, settings: object = {}) {
  const path = inScratch(network);
  mkdirSync(path, { recursive: true });
  return addSource(server.client, network, {
    kind: 'folder',
    name: 'drop',
    path,
    poll_s: 0.3,
    quiet_s: 0.5,
    ...settings,
  });
}

/** Runs a server that takes sources on loopback, for the tests of one file. */
export function serveSources(more = async () => ({ args: [] as string[], env: {} })) {
  // Most of each test is waiting, so all wait together.
  vi.setConfig({ maxConcurrency: 30 });

  beforeAll(async () => {
    scratch = scratchFolder();
    mkdirSync(inScratch('watched'));
    writeFileSync(inScratch('watched', 'stations.csv'), tableOf(simulation));
    if (hasOpenssl) ['trusted', 'unknown'].forEach(makeCertificate);
    const { args, env } = await more();
    server = await startServer({
      args: ['--watch', `watched=${inScratch('watched')}`, ...args],
      env: {
        GROUNDSHIFT_ALLOWED_ADDRESSES: LOOPBACK,
        GROUNDSHIFT_LEASE_SECONDS: '16',
        GROUNDSHIFT_GRACE_SECONDS: '3',
        LOG_LEVEL: 'debug',
        ...(hasOpenssl && { NODE_EXTRA_CA_CERTS: inScratch('trusted.pem') }),
        ...env,
      },
    });
  });

  afterAll(async () => {
    await server?.close();
    await Promise.all(closers.splice(0).map((close) => close()));
    scratch.remove();
  });
}

export const loggedErrors = () => server.process.logs().filter(({ err }) => err);
