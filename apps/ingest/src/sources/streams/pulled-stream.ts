import type { PullSettings } from '@groundshift/contracts';
import type { AddressGuard } from '@groundshift/outbound';
import type { ClaimedSource } from '@groundshift/store';
import { faultOf } from '../fault';
import { reconnectPauseS } from './backoff';
import { ntripData, ntripRequest, type NtripVersion } from './ntrip';
import { openSocket } from './open-socket';
import { type Link, StreamSource } from './stream-source';

/** How a caster of version 1 takes a request of version 2. */
const VERSION_FAULTS = ['not-ntrip', 'caster-refused', 'connection-cut', 'silent'];

/** Keeps a connection up to an NTRIP caster or a TCP server. */
export class PulledStream extends StreamSource<PullSettings> {
  private guessedVersion: NtripVersion = 2;

  constructor(
    source: ClaimedSource<PullSettings>,
    private readonly guard: AddressGuard,
  ) {
    super(source);
  }

  protected open(): Link {
    const { settings, password } = this.source;
    const socket = openSocket(settings, this.guard);
    if (settings.kind === 'tcp') return { socket, data: socket };
    socket.write(ntripRequest(settings, password, settings.ntrip_version ?? this.guessedVersion));
    return { socket, data: ntripData(socket, settings.mountpoint) };
  }

  protected pauseS(tookS: number, error: unknown): number {
    const { code = '' } = faultOf(error) ?? {};
    if (!this.hadFrames && VERSION_FAULTS.includes(code)) {
      this.guessedVersion = this.guessedVersion === 2 ? 1 : 2;
    }
    return reconnectPauseS(this.countFailure(tookS), code === 'wrong-password');
  }
}
