import { EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import type { StreamSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import type { AddressGuard } from '@groundshift/outbound';
import type { ClaimedSource } from '@groundshift/store';
import { type Fault, faultOf } from '../fault';
import { SourceRunner } from '../source-runner';
import { reconnectPauseS } from './backoff';
import { ntripData, ntripRequest, type NtripVersion } from './ntrip';
import { openSocket } from './open-socket';
import { StreamRecorder } from './stream-recorder';

/** Far more than a receiver sends between two collections. Past it, the sender has to wait. */
const MOST_UNCOLLECTED_BYTES = 2 * 2 ** 20;
/** A connection that gave frames and lasted this long starts the backoff afresh. */
const STEADY_S = 10;
/** RTCM whose time is not the present waits two minutes for an ephemeris to date it. */
const LEAST_OBSERVATION_PATIENCE_S = 180;
/** How a caster of version 1 takes a request of version 2. */
const VERSION_FAULTS = ['not-ntrip', 'caster-refused', 'connection-cut', 'silent'];

/** Keeps an NTRIP or TCP connection up, and feeds what comes to its recorder. */
export class StreamSource extends SourceRunner<StreamSettings> {
  readonly recorder = new StreamRecorder(this.source.settings, this.health);
  private stationFault?: Fault;
  private readonly collections = new EventEmitter();
  private uncollectedBytes = 0;
  private guessedVersion: NtripVersion = 2;
  private failures = 0;
  private isConnected = false;
  private hadFrames = false;
  private observed = { epochs: 0, atMs: 0 };

  constructor(
    source: ClaimedSource<StreamSettings>,
    private readonly guard: AddressGuard,
  ) {
    super(source);
  }

  /** Whether it has been stopped, and all that it received has been stored. */
  get isSpent(): boolean {
    const { blocks, ephemerides } = this.recorder;
    return this.signal.aborted && !this.isConnected && blocks.length + ephemerides.length === 0;
  }

  collect(): void {
    this.recorder.collect();
    this.uncollectedBytes = 0;
    this.collections.emit('collected');
    if (this.isConnected && this.hadFrames) this.judge();
  }

  /** Takes note of why its latest observations went to no station, or that they did go to one. */
  judgeStation(fault: Fault | undefined): void {
    const isNews = fault?.message !== this.stationFault?.message;
    this.stationFault = fault;
    if (isNews && this.isConnected && this.hadFrames) this.judge();
  }

  protected async round(): Promise<void> {
    this.hadFrames = false;
    const socket = openSocket(this.source.settings, this.guard);
    const close = (): void => void socket.destroy();
    this.signal.addEventListener('abort', close);
    this.isConnected = true;
    try {
      await this.receive(socket);
    } catch (error) {
      // Left as it is, a socket's error could not be told from the database's.
      const fault = faultOf(error);
      throw fault ? new InputError(fault.code, fault.message) : error;
    } finally {
      this.signal.removeEventListener('abort', close);
      close();
      this.isConnected = false;
      this.recorder.endConnection();
    }
    throw new InputError('connection-closed', 'The server closed the connection.');
  }

  protected pauseS(tookS: number, error: unknown): number {
    const { code = '' } = faultOf(error) ?? {};
    this.failures = this.hadFrames && tookS >= STEADY_S ? 1 : this.failures + 1;
    if (!this.hadFrames && VERSION_FAULTS.includes(code)) {
      this.guessedVersion = this.guessedVersion === 2 ? 1 : 2;
    }
    return reconnectPauseS(this.failures, code === 'wrong-password');
  }

  private async receive(socket: Socket): Promise<void> {
    const { settings } = this.source;
    let unframedBytes = 0;
    const watchdog = setTimeout(() => {
      if (this.uncollectedBytes > MOST_UNCOLLECTED_BYTES) watchdog.refresh();
      else socket.destroy(silenceError(settings.silence_s, socket, unframedBytes));
    }, settings.silence_s * 1000);
    try {
      for await (const bytes of this.dataOf(socket)) {
        unframedBytes += bytes.length;
        if (this.recorder.push(bytes)) {
          unframedBytes = 0;
          watchdog.refresh();
          this.gotFrames();
        }
        this.uncollectedBytes += bytes.length;
        if (this.uncollectedBytes <= MOST_UNCOLLECTED_BYTES) continue;
        await once(this.collections, 'collected', { signal: this.signal });
      }
    } finally {
      clearTimeout(watchdog);
    }
  }

  private dataOf(socket: Socket): AsyncIterable<Buffer> {
    const { settings, password } = this.source;
    if (settings.kind === 'tcp') return socket;
    socket.write(ntripRequest(settings, password, settings.ntrip_version ?? this.guessedVersion));
    return ntripData(socket, settings.mountpoint);
  }

  private gotFrames(): void {
    this.health.gotData();
    if (this.hadFrames) return;
    this.hadFrames = true;
    this.health.stream.connections++;
    this.observed.atMs = performance.now();
    this.judge();
  }

  /** Frames alone do not make a station's stream work: they must hold observations that are used. */
  private judge(): void {
    const { station, silence_s, interval_s } = this.source.settings;
    const { epochs } = this.health.stream;
    if (epochs > this.observed.epochs) this.observed = { epochs, atMs: performance.now() };
    const patienceS = Math.max(LEAST_OBSERVATION_PATIENCE_S, silence_s) + interval_s;
    if (station !== null && performance.now() - this.observed.atMs > patienceS * 1000) {
      const remedy = 'Have it send RTCM MSM4 to MSM7 or UBX RXM-RAWX, and check interval_s.';
      const message = `Frames arrive, but no observations that can be kept. ${remedy}`;
      this.health.failing({ code: 'no-observations', message });
    } else if (this.stationFault) {
      this.health.failing(this.stationFault);
    } else {
      this.health.working();
    }
  }
}

function silenceError(silenceS: number, socket: Socket, unframedBytes: number): InputError {
  if (socket.connecting) return new InputError('no-answer', 'The host does not answer.');
  if (unframedBytes === 0) return new InputError('silent', `Nothing came for ${silenceS} s.`);
  const reason = `What came for ${silenceS} s was neither RTCM 3 nor UBX. Check the receiver's output.`;
  return new InputError('no-frames', reason);
}
