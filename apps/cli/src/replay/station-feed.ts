import { bisectRight } from 'd3-array';
import { type GpsTime, HOUR_S } from '@groundshift/geodesy';
import type { ObservationPiece, StationHeader } from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { RtcmEncoder } from '@groundshift/receiver-logs';

/** GPS broadcasts an ephemeris from two hours before its reference time, QZSS one, and GLONASS a quarter. */
const LEADS_S: Record<string, number | undefined> = { G: 2 * HOUR_S, J: HOUR_S, R: HOUR_S / 4 };
/** An ephemeris that was first broadcast longer ago than this is of no use any more. */
const EPHEMERIS_LIFE_S = 4 * HOUR_S;
/** After such a pause the decoder may need to be told the week again. */
const LONG_PAUSE_S = 600;
/** As receivers do, and so that each kept hour of the stream describes its station. */
const DESCRIBE_EVERY_S = 600;

/** Ephemerides as RTCM, each with the time from which its satellite broadcast it. */
export class EphemerisSchedule {
  /** The satellites of which RTCM can hold none. */
  readonly unsent: string[];
  private readonly times: GpsTime[];
  private readonly frames: Uint8Array[];

  constructor(ephemerides: Ephemeris[]) {
    const encoder = new RtcmEncoder();
    const entries = new Map<string, { time: GpsTime; frame: Uint8Array }>();
    const sent = new Set<string>();
    for (const ephemeris of ephemerides) {
      const time = ephemeris.orbitTime - (LEADS_S[ephemeris.satellite[0]] ?? 0);
      try {
        const frame = encoder.ephemeris(ephemeris);
        entries.set(Buffer.from(frame).toString('latin1'), { time, frame });
        sent.add(ephemeris.satellite);
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    }
    const satellites = new Set(ephemerides.map(({ satellite }) => satellite));
    this.unsent = [...satellites].filter((satellite) => !sent.has(satellite));
    const ordered = [...entries.values()].sort((a, b) => a.time - b.time);
    this.times = ordered.map(({ time }) => time);
    this.frames = ordered.map(({ frame }) => frame);
  }

  /** Those that are new after one moment, and still of use at a later one. */
  between(after: GpsTime, until: GpsTime): Uint8Array[] {
    const from = Math.max(after, until - EPHEMERIS_LIFE_S);
    return this.frames.slice(bisectRight(this.times, from), bisectRight(this.times, until));
  }
}

interface Epoch {
  time: GpsTime;
  bytes: Uint8Array;
  header: StationHeader;
}

/** One station's data, epoch by epoch, as its receiver would have streamed it. */
export class StationFeed {
  /** Of the last epoch that has been taken. */
  lastTime = -Infinity;
  private readonly encoder = new RtcmEncoder();
  private readonly epochs: Iterator<Epoch, undefined>;
  private coming?: Epoch;
  private sentUntil = -Infinity;
  private described?: Pick<Epoch, 'time' | 'header'>;

  /** The pieces are in order of time, and are read only as they are needed. */
  constructor(
    readonly station: string,
    pieces: Iterable<ObservationPiece>,
    private readonly schedule: EphemerisSchedule,
  ) {
    this.epochs = this.encode(pieces);
    this.coming = this.epochs.next().value;
  }

  /** Infinite when all has been taken. */
  get nextTime(): GpsTime {
    return this.coming?.time ?? Infinity;
  }

  /** For a new connection, whose decoder knows neither the station nor the week. */
  startAfresh(): void {
    this.sentUntil = -Infinity;
    this.described = undefined;
  }

  /** The frames of the epochs up to a moment. */
  takeUntil(until: GpsTime): Buffer {
    const frames: Uint8Array[] = [];
    for (; this.coming && this.coming.time <= until; this.coming = this.epochs.next().value) {
      const { time, bytes, header } = this.coming;
      if (time - this.sentUntil > LONG_PAUSE_S) this.startAfresh();
      const describes =
        this.described?.header !== header || time - this.described.time >= DESCRIBE_EVERY_S;
      if (describes) {
        frames.push(this.encoder.station(header), this.encoder.date(time));
        this.described = { time, header };
      }
      // The date also follows the epoch, by which a decoder learns that time has jumped.
      frames.push(bytes, ...(describes ? [this.encoder.date(time)] : []));
      frames.push(...this.schedule.between(this.sentUntil, time));
      this.sentUntil = this.lastTime = time;
    }
    return Buffer.concat(frames);
  }

  private *encode(pieces: Iterable<ObservationPiece>): Generator<Epoch, undefined> {
    for (const { header, observations } of pieces) {
      for (const epoch of this.encoder.epochs(observations)) yield { ...epoch, header };
    }
  }
}
