import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { StreamSettings } from '@groundshift/contracts';
import { InputError } from '@groundshift/diagnostics';
import { type Fault, faultOf } from '../fault';
import { SourceRunner } from '../source-runner';
import { StreamRecorder } from './stream-recorder';

/** One connection of a stream. */
export interface Link {
  /** Destroying it with an error makes `data` throw that error. A redirect replaces it. */
  socket: Socket;
  /** What the receiver sent, without the protocol around it. */
  data: AsyncIterable<Buffer>;
}

/** Hundreds of times what a receiver sends. Past it, the sender has to wait. */
const MOST_BYTES_PER_PERIOD = 4 * 2 ** 20;
const PERIOD_MS = 10_000;
/** Minutes of NMEA between two frames are less. */
const MOST_UNFRAMED_BYTES = 2 ** 20;
/** A connection that gave frames and lasted this long starts the backoff afresh. */
const STEADY_S = 10;
/** RTCM whose time is not the present waits two minutes for an ephemeris to date it. */
const LEAST_OBSERVATION_PATIENCE_S = 180;

const FLOOD: Fault = {
  code: 'flood',
  message: `More than ${MOST_BYTES_PER_PERIOD / 2 ** 20} MB came in ${PERIOD_MS / 1000} s, so the sender was made to wait.`,
};

/** Takes one connection after another, and feeds what comes to its recorder. */
export abstract class StreamSource<
  Settings extends StreamSettings = StreamSettings,
> extends SourceRunner<Settings> {
  readonly recorder = new StreamRecorder(this.source.settings, this.health);
  /** Whether the latest connection gave any. */
  protected hadFrames = false;
  /** Who is at the other end, for messages. */
  protected readonly peer: string = 'server';
  private stationFault?: Fault;
  private period = { beganMs: 0, bytes: 0 };
  private failures = 0;
  private isConnected = false;
  private observed = { epochs: 0, atMs: 0 };

  /** Whether it has been stopped, and all that it received has been stored. */
  get isSpent(): boolean {
    return this.signal.aborted && !this.isConnected && !this.recorder.hasUnstored;
  }

  collect(): void {
    this.recorder.collect();
    if (this.isConnected && this.hadFrames) this.judge();
  }

  /** Takes note of why its latest observations went to no station, or that they did go to one. */
  judgeStation(fault: Fault | undefined): void {
    const isNews = fault?.message !== this.stationFault?.message;
    this.stationFault = fault;
    if (isNews && this.isConnected && this.hadFrames) this.judge();
  }

  /** Makes the next connection, or waits for it. */
  protected abstract open(): Link | Promise<Link>;

  protected async round(): Promise<void> {
    this.hadFrames = false;
    const link = await this.open();
    const close = (): void => void link.socket.destroy();
    this.signal.addEventListener('abort', close);
    this.isConnected = true;
    try {
      this.signal.throwIfAborted();
      await this.receive(link);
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
    throw new InputError('connection-closed', `The ${this.peer} closed the connection.`);
  }

  /** Counts a connection that has ended, and gives how many have since the last steady one. */
  protected countFailure(tookS: number): number {
    return (this.failures = this.hadFrames && tookS >= STEADY_S ? 1 : this.failures + 1);
  }

  private async receive(link: Link): Promise<void> {
    const { silence_s } = this.source.settings;
    let unframedBytes = 0;
    let isDue = false;
    const cut = (): void => {
      if (isDue) link.socket.destroy(silenceError(silence_s, link.socket, unframedBytes));
    };
    const watchdog = setTimeout(() => {
      isDue = this.period.bytes <= MOST_BYTES_PER_PERIOD;
      // When it is this process that stood still, frames are waiting, and are read first.
      if (isDue) setImmediate(cut);
      else watchdog.refresh();
    }, silence_s * 1000);
    try {
      for await (const bytes of link.data) {
        unframedBytes += bytes.length;
        if (this.recorder.push(bytes)) {
          unframedBytes = 0;
          isDue = false;
          watchdog.refresh();
          this.gotFrames();
        }
        if (unframedBytes > MOST_UNFRAMED_BYTES) throw noFrames('A whole megabyte');
        await this.holdBackFlood(bytes.length);
      }
    } finally {
      clearTimeout(watchdog);
    }
  }

  /** The allowance is the source's, so a new connection does not renew it. */
  private async holdBackFlood(bytes: number): Promise<void> {
    const nowMs = performance.now();
    if (nowMs - this.period.beganMs >= PERIOD_MS) this.period = { beganMs: nowMs, bytes: 0 };
    this.period.bytes += bytes;
    if (this.period.bytes <= MOST_BYTES_PER_PERIOD) return;
    this.health.note(FLOOD);
    await sleep(this.period.beganMs + PERIOD_MS - nowMs, undefined, { signal: this.signal });
    this.period = { beganMs: performance.now(), bytes: 0 };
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

function noFrames(what: string): InputError {
  const reason = `${what} was neither RTCM 3 nor UBX. Check the receiver's output.`;
  return new InputError('no-frames', reason);
}

function silenceError(silenceS: number, socket: Socket, unframedBytes: number): InputError {
  if (socket.connecting) return new InputError('no-answer', 'The host does not answer.');
  if (unframedBytes === 0) return new InputError('silent', `Nothing came for ${silenceS} s.`);
  return noFrames(`What came for ${silenceS} s`);
}
