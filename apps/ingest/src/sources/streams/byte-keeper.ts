import { sum } from 'd3-array';
import type { GpsTime } from '@groundshift/geodesy';
import type { HealthLog } from '../health-log';

/** Some of a stream's bytes, as they came. */
export interface StreamChunk {
  /** Of the first epoch among them; without one, of their arrival. */
  time: GpsTime;
  bytes: Buffer;
}

/** Several hours of all signals at 1 Hz, for when the database is away. */
const MOST_UNSTORED_BYTES = 8 * 2 ** 20;

/** Bytes wait this long for an epoch to date them, so that they join the right hour's file. */
const LONGEST_UNDATED_S = 300;

/** Holds a stream's bytes until they are stored. A connection that never gave a frame leaves none. */
export class ByteKeeper {
  readonly chunks: StreamChunk[] = [];
  private received: Uint8Array[] = [];
  private firstEpoch?: GpsTime;
  private undatedSince?: GpsTime;

  constructor(private readonly health: HealthLog) {}

  /** `epoch` is the latest that has been decoded, with these bytes. */
  add(bytes: Uint8Array, epoch: GpsTime | undefined): void {
    this.received.push(bytes);
    this.firstEpoch ??= epoch;
  }

  /** Makes a chunk of what has been added. */
  collect(now: GpsTime, { mayWait }: { mayWait: boolean }): void {
    if (mayWait && this.firstEpoch === undefined && this.received.length > 0) {
      const bytes = sum(this.received, ({ length }) => length);
      const waitedS = now - (this.undatedSince ??= now);
      if (waitedS < LONGEST_UNDATED_S && bytes < MOST_UNSTORED_BYTES / 2) return;
    }
    const chunk = { time: this.firstEpoch ?? now, bytes: Buffer.concat(this.received) };
    this.discard();
    if (chunk.bytes.length === 0) return;
    if (sum(this.chunks, ({ bytes }) => bytes.length) <= MOST_UNSTORED_BYTES) {
      this.chunks.push(chunk);
      return;
    }
    const message = 'Bytes were not kept, because the database did not take them for too long.';
    this.health.note({ code: 'bytes-dropped', message }, chunk.bytes.length);
  }

  discard(): void {
    this.received = [];
    this.firstEpoch = this.undatedSince = undefined;
  }
}
