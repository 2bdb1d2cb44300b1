import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import type { PushAddress, SourceView } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import type { RemoteNetwork } from './remote-network';
import type { StationFeed } from './station-feed';

/** The sources that a replay makes are known by this. */
export const SOURCE_NAME_PREFIX = 'Replay of ';

const RECONNECT_PAUSE_MS = 1000;
const ANSWER_PATIENCE_MS = 20_000;
/** A caster that has been reached before is waited for this long, as its worker may be restarting. */
const LONGEST_OUTAGE_MS = 120_000;
/** Gaps in the data must not end the connection. */
const LONGEST_SILENCE_S = 86_400;

type PushSource = Extract<SourceView, { kind: 'ntrip-push' }>;

function settingsFor({ station }: StationFeed): object {
  const name = SOURCE_NAME_PREFIX + station;
  return { kind: 'ntrip-push', name, station, silence_s: LONGEST_SILENCE_S };
}

/** Plays one station's receiver: an NTRIP 1 server with a push source of its own. */
export class PushingReceiver {
  /** How often its connection was lost, and with it what was under way. */
  interruptions = 0;
  private socket?: Socket;

  private constructor(
    private readonly network: RemoteNetwork,
    readonly feed: StationFeed,
    private readonly source: PushSource,
  ) {}

  static async add(network: RemoteNetwork, feed: StationFeed): Promise<PushingReceiver> {
    const source = await network.send<PushSource>('POST', '/sources', settingsFor(feed));
    return new PushingReceiver(network, feed, source);
  }

  /** Connects unless it is connected. The address is asked for anew, since a restart may change it. */
  async connect(): Promise<void> {
    if (this.socket?.writable) return;
    const deadline = Date.now() + (this.socket ? LONGEST_OUTAGE_MS : 0);
    if (this.socket) this.interruptions++;
    for (; ; await sleep(RECONNECT_PAUSE_MS)) {
      try {
        const { address, health } = await this.network.send<PushSource>('GET', this.path);
        if (!address)
          throw new InputError('no-caster', `${this.network.server}: ${health.message}`);
        this.socket = await this.logIn(address);
        return this.feed.startAfresh();
      } catch (error) {
        if (Date.now() >= deadline) throw error;
      }
    }
  }

  /** Resolves to the number of bytes, once the connection can take more. */
  async sendUntil(time: GpsTime): Promise<number> {
    if (this.feed.nextTime > time) return 0;
    await this.connect();
    const bytes = this.feed.takeUntil(time);
    await new Promise((written) => this.socket?.write(bytes, written));
    return bytes.length;
  }

  /** The caster closes its side once it has read all. */
  async hangUp(): Promise<void> {
    if (!this.socket || this.socket.closed) return;
    const signal = AbortSignal.timeout(LONGEST_OUTAGE_MS);
    await once(this.socket.end(), 'close', { signal }).catch(() => this.socket?.destroy());
  }

  /** Its source keeps its figures, and its silence from now on is no alarm. */
  async retire(): Promise<void> {
    this.socket?.destroy();
    await this.network.send('PUT', this.path, { ...settingsFor(this.feed), enabled: false });
  }

  private get path(): string {
    return `/sources/${this.source.id}`;
  }

  /** Under TLS if the server itself is reached so, as its certificate is then known to be trusted. */
  private async logIn({ host, port, tls }: PushAddress): Promise<Socket> {
    const servername = isIP(host) === 0 ? host : undefined;
    const isSecure = tls && this.network.server.startsWith('https:');
    const socket = isSecure ? connectTls({ host, port, servername }) : connect({ host, port });
    const { password, mountpoint } = this.source;
    socket.setNoDelay().on('error', () => undefined);
    socket.write(`SOURCE ${password} ${mountpoint}\r\nSource-Agent: NTRIP Groundshift\r\n\r\n`);
    const answer = await new Promise<string>((resolve) => {
      socket.once('data', (bytes: Buffer) => resolve(bytes.toString('latin1').trim()));
      socket.once('error', ({ message }: Error) => resolve(message));
      socket.once('close', () => resolve('it closed the connection'));
      setTimeout(resolve, ANSWER_PATIENCE_MS, 'it does not answer').unref();
    });
    if (answer.startsWith('ICY 200')) return socket;
    socket.destroy();
    const reason = `the caster at ${host}:${port} does not take the stream (${answer.slice(0, 100)}). If that is not its address, set GROUNDSHIFT_CASTER_ADDRESS on the server`;
    throw new InputError('caster-unreachable', reason);
  }
}
