import type { NtripSettings, PullSettings } from '@groundshift/contracts';
import { type Ecef, RADIANS_PER_DEGREE, toEcef } from '@groundshift/geodesy';
import type { AddressGuard } from '@groundshift/outbound';
import { type ClaimedSource, findStation, markerOf, type Store } from '@groundshift/store';
import { faultOf } from '../fault';
import { reconnectPauseS } from './backoff';
import type { NtripVersion } from './ntrip';
import { NtripLink } from './ntrip-link';
import { openSocket } from './open-socket';
import { type Link, StreamSource } from './stream-source';

/** How a caster of version 1 takes a request of version 2. */
const VERSION_FAULTS = ['not-ntrip', 'caster-refused', 'connection-cut', 'silent'];

/** Keeps a connection up to an NTRIP caster or a TCP server. */
export class PulledStream extends StreamSource<PullSettings> {
  private guessedVersion: NtripVersion = 2;
  /** Whether a caster has turned down a request without a position, which may be for want of one. */
  private wasRefused = false;
  private stationPosition?: Ecef;

  constructor(
    source: ClaimedSource<PullSettings>,
    private readonly guard: AddressGuard,
    private readonly store: Store,
  ) {
    super(source);
  }

  protected async open(): Promise<Link> {
    const { guard } = this;
    const { settings, password } = this.source;
    if (settings.kind === 'tcp') {
      const socket = openSocket(settings, guard);
      return { socket, data: socket };
    }
    return new NtripLink({
      settings,
      guard,
      credentials: { username: settings.username, password, loginHosts: settings.login_hosts },
      version: settings.ntrip_version ?? this.guessedVersion,
      position: await this.positionToSend(settings),
      sendsPositionAtOnce: settings.send_position === 'always' || this.wasRefused,
    });
  }

  private async positionToSend({
    send_position,
    position,
    station,
  }: NtripSettings): Promise<Ecef | undefined> {
    if (send_position === 'never') return undefined;
    if (position) {
      const [latitudeRad, longitudeRad] = [position.latitude, position.longitude].map(
        (degrees) => degrees * RADIANS_PER_DEGREE,
      );
      return toEcef({ latitudeRad, longitudeRad, heightM: position.height });
    }
    if (station === null) return undefined;
    // A stream must connect while the database is away, so the last answer then stands.
    const network = await this.store.networks.model(this.source.networkId).catch(() => undefined);
    const found = network && findStation(network, station);
    return (this.stationPosition = found ? markerOf(found) : this.stationPosition);
  }

  protected pauseS(tookS: number, error: unknown): number {
    const { code = '' } = faultOf(error) ?? {};
    this.wasRefused ||= code === 'caster-refused';
    if (!this.hadFrames && VERSION_FAULTS.includes(code)) {
      this.guessedVersion = this.guessedVersion === 2 ? 1 : 2;
    }
    return reconnectPauseS(this.countFailure(tookS), code === 'wrong-password');
  }
}
