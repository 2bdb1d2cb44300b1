import { greatest, groups, sum } from 'd3-array';
import type {
  PushAddress,
  PushSettings,
  SourceHealth,
  SourceProblem,
} from '@groundshift/contracts';
import type { StoredCaster } from '@groundshift/store';

/** A receiver that is refused tries again well within this. */
const RECENT_REFUSAL_MS = 300_000;

/** The ingest workers' ports, and the host by which the caller reached the API. */
export interface PushPorts {
  casters: StoredCaster[];
  apiHost: string;
}

function ownPortOf(settings: PushSettings): number | null {
  return settings.kind === 'tcp-push' ? settings.port : null;
}

function portFor(settings: PushSettings, caster: StoredCaster): number | null {
  const own = ownPortOf(settings);
  if (own === null) return caster.port;
  return own >= (caster.firstOwnPort ?? Infinity) && own <= (caster.lastOwnPort ?? 0) ? own : null;
}

/** A caster that listens on every interface is taken to be where the API is. */
export function addressOf(
  settings: PushSettings,
  { casters, apiHost }: PushPorts,
): PushAddress | null {
  for (const caster of casters) {
    const port = portFor(settings, caster);
    if (!caster.isListening || port === null || (settings.tls && !caster.tls)) continue;
    return { host: caster.host ?? apiHost, port, tls: caster.tls };
  }
  return null;
}

/** Those of one source, or with null those of the port, summed over the workers. */
function refusalsOf(sourceId: string | null, casters: StoredCaster[]): SourceProblem[] {
  const all = casters.flatMap(({ refusals }) => refusals);
  const own = all.filter((refusal) => refusal.sourceId === sourceId);
  return groups(own, ({ code }) => code).map(([code, alike]) => {
    const { message, last_at } = greatest(alike, (one) => one.last_at) ?? alike[0];
    return { code, message, count: sum(alike, ({ count }) => count), last_at };
  });
}

function whyUnattended(settings: PushSettings, ports: PushPorts): string {
  if (addressOf({ ...settings, tls: false }, ports)) {
    return 'No ingest worker offers TLS. Set GROUNDSHIFT_CASTER_TLS_CERTIFICATE and GROUNDSHIFT_CASTER_TLS_KEY.';
  }
  const own = ownPortOf(settings);
  return own === null
    ? 'No ingest worker takes pushed streams. Start `serve` or `worker ingest` with --caster-port.'
    : `No ingest worker listens on port ${own}. It must lie within GROUNDSHIFT_PUSH_PORTS.`;
}

/** A push source has an owner only once its receiver has connected. Refusals are noted by any worker. */
export function pushHealthOf(
  { id, settings }: { id: string; settings: PushSettings },
  health: SourceHealth,
  ports: PushPorts,
): SourceHealth {
  const refusals = refusalsOf(id, ports.casters);
  const problems = [...health.problems, ...refusals, ...refusalsOf(null, ports.casters)]
    .sort((a, b) => b.last_at.localeCompare(a.last_at))
    .filter(({ code }, at, all) => all.findIndex((one) => one.code === code) === at);
  const known = { ...health, problems };
  if (health.state === 'working' || health.state === 'disabled') return known;
  if (!addressOf(settings, ports)) {
    return { ...known, state: 'unattended', message: whyUnattended(settings, ports) };
  }
  const refused = greatest(refusals, ({ last_at }) => last_at);
  const isNews = refused && refused.last_at > (health.last_data_at ?? '');
  if (isNews && Date.now() - Date.parse(refused.last_at) < RECENT_REFUSAL_MS) {
    return { ...known, state: 'failing', message: refused.message };
  }
  if (health.state !== 'unattended') return known;
  return { ...known, state: 'waiting', message: 'Its receiver is not connected.' };
}
