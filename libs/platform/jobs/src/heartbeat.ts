import { createLogger } from '@groundshift/telemetry';
import type { Platform } from './platform';
import { Repeating } from './repeating';
import { type ServiceName, SERVICES } from './task-kinds';

const logger = createLogger('heartbeat');

/** A service counts as stopped after so many leases without a pulse, and a network after as many under one lock. */
const LEASES_OF_SILENCE = 3;
const TIMEOUT_MS = 10_000;

/** Tells the other processes that these services can work, for as long as they can. */
async function pulse(
  { store, readiness, configuration }: Platform,
  services: ServiceName[],
): Promise<void> {
  if ((await readiness.obstacle()) !== undefined) return;
  const lockedS = Math.max(0, ...(await store.busyNetworks()).values());
  if (lockedS > LEASES_OF_SILENCE * configuration.leaseS)
    throw new Error(`A network has been locked for ${Math.round(lockedS)} s`);
  await store.health.pulse(services);
}

async function beat({ store, configuration }: Platform, address: string): Promise<void> {
  const beating = await store.health.beating(LEASES_OF_SILENCE * configuration.leaseS);
  const silent = SERVICES.filter((service) => !beating.includes(service));
  if (silent.length > 0)
    return logger.warn(
      { services: silent },
      'No heartbeat is sent, since some services do not work',
    );
  const url = new URL(address);
  const credentials = decodeURIComponent(`${url.username}:${url.password}`);
  const headers =
    credentials === ':'
      ? undefined
      : { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` };
  url.username = url.password = '';
  // The address is the operator's own, and needs no guard.
  const answer = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
  await answer.body?.cancel();
  if (!answer.ok) throw new Error(`The heartbeat's receiver answered ${answer.status}`);
}

/** The pulse of this process's services, and the outgoing heartbeat if one is configured. */
export function startHeartbeat(platform: Platform, services: ServiceName[]): Repeating[] {
  const { leaseS, heartbeat } = platform.configuration;
  const pulsing = new Repeating('The pulse', leaseS, () => pulse(platform, services));
  if (!heartbeat) return [pulsing];
  return [
    pulsing,
    new Repeating('The heartbeat', heartbeat.everyS, () => beat(platform, heartbeat.url)),
  ];
}
