import { DAY_S, distanceM, type GpsTime } from '@groundshift/geodesy';
import {
  ObservationsBuilder,
  systemOf,
  TAG_TOLERANCE_S,
  type GnssSystem,
  type ObservationPiece,
  type SignalCode,
  type StationHeader,
} from '@groundshift/observations';
import { SignalLock, type Measurement } from './signal-lock';
import { Frequencies } from './frequencies';
import { satelliteId } from './satellite-id';

/** About 30 MB. */
const MOST_PIECE_ROWS = 800_000;
const MOST_PIECE_EPOCHS = 100_000;
/** Each step back in time makes a run of epochs to be merged with the others. */
const MOST_PIECE_RUNS = 200;
/** A receiver that surveys itself in keeps refining its position, by less than this. */
const SAME_PLACE_M = 100;

function contradicts(known: StationHeader, news: StationHeader): boolean {
  const differ = <Value>(a?: Value, b?: Value): boolean =>
    a !== undefined && b !== undefined && a !== b;
  const [from, to] = [known.approximatePosition, news.approximatePosition];
  return (
    differ(known.antennaType, news.antennaType) ||
    differ(known.antennaSerial, news.antennaSerial) ||
    differ(known.receiverType, news.receiverType) ||
    differ(known.eccentricityM?.[2], news.eccentricityM?.[2]) ||
    (from !== undefined && to !== undefined && distanceM(from, to) > SAME_PLACE_M)
  );
}

/** Gathers measurements into pieces of bounded size, each under one header and within one GPS day. */
export class EpochAssembler {
  readonly frequencies = new Frequencies();
  private readonly builder = new ObservationsBuilder();
  private readonly locks = new Map<number, SignalLock>();
  private readonly pieces: ObservationPiece[] = [];
  private header: StationHeader = {};
  private wholeSecond: GpsTime = NaN;
  private afterS = 0;
  private isEpochAdded = false;
  private day = NaN;
  private rows = 0;
  private runs = 0;

  /** Names the epoch of the measurements that follow. Several messages may name the same. */
  openEpoch(wholeSecond: GpsTime, afterS: number): void {
    if (wholeSecond === this.wholeSecond && afterS === this.afterS) return;
    const day = Math.floor((wholeSecond + afterS + TAG_TOLERANCE_S) / DAY_S);
    const isFull =
      this.rows >= MOST_PIECE_ROWS ||
      this.runs >= MOST_PIECE_RUNS ||
      this.builder.epochCount >= MOST_PIECE_EPOCHS;
    if (isFull || day !== this.day) this.closePiece();
    this.day = day;
    this.wholeSecond = wholeSecond;
    this.afterS = afterS;
    this.isEpochAdded = false;
  }

  /** `number` is the satellite's, as in RINEX. */
  add(system: GnssSystem, number: number, signal: SignalCode, measurement: Measurement): void {
    if (!this.isEpochAdded && !this.builder.addEpoch(this.wholeSecond, this.afterS)) this.runs++;
    this.isEpochAdded = true;
    this.rows++;
    this.lockOf(system, number, signal).add(this.wholeSecond + this.afterS, measurement);
  }

  /** Takes back one system's measurements of the open epoch, so that others can replace them. */
  dropSystem(system: GnssSystem): void {
    if (!this.isEpochAdded) return;
    for (const [key, { track, firstTime }] of this.locks) {
      if (systemOf(track.satellite) !== system) continue;
      track.dropEpoch(this.builder.epochCount - 1);
      // Or the replacement would count as a slip, at the start of every file and connection.
      if (firstTime === this.wholeSecond + this.afterS) this.locks.delete(key);
    }
  }

  /** Returns false if the open epoch has no measurements that are still to be taken. */
  dropEpoch(): boolean {
    if (!this.isEpochAdded) return false;
    this.builder.dropLastEpoch();
    this.isEpochAdded = false;
    return true;
  }

  /** What is new also holds for the epochs not yet taken; what has changed starts a new piece. */
  describeStation(news: StationHeader): void {
    if (contradicts(this.header, news)) this.closePiece();
    this.header = { ...this.header, ...news };
  }

  take(includeOpenPiece: boolean): ObservationPiece[] {
    if (includeOpenPiece) this.closePiece();
    return this.pieces.splice(0);
  }

  private closePiece(): void {
    if (this.builder.epochCount > 0) {
      const observations = this.builder.take();
      observations.tracks = observations.tracks.map((track) => this.frequencies.label(track));
      this.pieces.push({ header: this.header, observations });
    }
    this.rows = this.runs = 0;
    this.isEpochAdded = false;
  }

  private lockOf(system: GnssSystem, number: number, signal: SignalCode): SignalLock {
    // An integer key spares making a string for every measurement.
    const key =
      (system.charCodeAt(0) << 21) |
      (number << 14) |
      (signal.charCodeAt(0) << 7) |
      signal.charCodeAt(1);
    let lock = this.locks.get(key);
    if (!lock) {
      lock = new SignalLock(this.builder.track(satelliteId(system, number), signal));
      this.locks.set(key, lock);
    }
    return lock;
  }
}
