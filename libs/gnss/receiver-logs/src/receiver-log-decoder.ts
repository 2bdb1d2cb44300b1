import type { Warning } from '@groundshift/diagnostics';
import type { GpsTime } from '@groundshift/geodesy';
import type { ObservationPiece } from '@groundshift/observations';
import type { Ephemeris } from '@groundshift/orbits';
import { MalformedMessage } from './bits/bit-reader';
import { dateInFileName } from './dating/file-name-date';
import { LogClock } from './dating/log-clock';
import { middleOfPlausibleWeeks } from './dating/week-evidence';
import { toEphemeris, type Broadcast } from './ephemerides/broadcast';
import { toGlonassEphemeris } from './ephemerides/glonass';
import type { Frame } from './frame';
import { FrameScanner } from './frame-scanner';
import { LogReport, type LogCounts } from './log-report';
import { EpochAssembler } from './measurements/epoch-assembler';
import { satelliteNumber } from './measurements/satellite-id';
import { decodeEphemerisMessage } from './rtcm/ephemeris-messages';
import { readObservationHeader } from './rtcm/message-header';
import { RtcmObservations } from './rtcm/rtcm-observations';
import { PageCollector } from './ubx/page-collector';
import { isUbxMeasurement, UbxMeasurements } from './ubx/ubx-measurements';
import { RXM_SFRB, RXM_SFRBX, ubxName } from './ubx/ubx-messages';

export interface ReceiverLogOptions {
  /** Within three days of the data. RTCM needs it unless ephemerides or `fileName` tell the week. */
  approximateTime?: GpsTime;
  /** Named in warnings, and searched for a date. */
  fileName?: string;
}

export interface DecodedLog {
  /** None crosses a GPS midnight. */
  pieces: ObservationPiece[];
  /** Each once, however often it is repeated. */
  ephemerides: Ephemeris[];
}

function nameOf({ protocol, type }: Frame): string {
  return protocol === 'UBX' ? `UBX ${ubxName(type)}` : `RTCM ${type}`;
}

/**
 * Decodes one receiver's RTCM 3 and UBX, from a file or a connection, in any chunks. Damage never
 * throws: it is counted. Memory stays bounded as long as what is decoded is taken.
 */
export class ReceiverLogDecoder {
  private readonly report = new LogReport();
  private readonly epochs = new EpochAssembler();
  private readonly rtcm = new RtcmObservations(this.epochs, this.report);
  private readonly ubx = new UbxMeasurements(this.epochs, this.report);
  private readonly pages = new PageCollector(this.report);
  private readonly scanner: FrameScanner;
  private readonly clock: LogClock;
  private readonly fileNameDate?: GpsTime;
  private readonly ephemerides: Ephemeris[] = [];
  /** The content of the last ephemeris of each satellite and kind. */
  private readonly lastEphemerides = new Map<string, string>();
  private hasUbxMeasurements = false;

  constructor(private readonly options: ReceiverLogOptions = {}) {
    const { report } = this;
    this.fileNameDate = dateInFileName(options.fileName ?? '');
    this.clock = new LogClock((frame, near) => this.handle(frame, near), report, this.fileNameDate);
    this.clock.approximateTime = options.approximateTime;
    this.scanner = new FrameScanner({
      frame: (frame) => {
        report.countFrame(nameOf(frame));
        this.hasUbxMeasurements ||= isUbxMeasurement(frame);
        // An empty RTCM frame only keeps the line open.
        if (frame.payload.length > 0) this.clock.push(frame);
      },
      skipped: (bytes) => (report.counts.skippedBytes += bytes),
      badChecksum: (offset) => report.countBadChecksum(offset),
    });
  }

  /** Running totals since the first byte. */
  get counts(): Readonly<LogCounts> {
    return this.report.counts;
  }

  /** The time of the epoch that was decoded last, whose messages may still be coming. */
  get latestEpoch(): GpsTime | undefined {
    return this.clock.latest;
  }

  /** For a live stream: the wall clock, before each `push`. */
  setApproximateTime(time: GpsTime): void {
    this.clock.approximateTime = time;
  }

  push(bytes: Uint8Array): void {
    this.scanner.push(bytes);
  }

  /** Decodes what waits for an epoch to date it, which a stream of ephemerides alone never sends. */
  releaseUndated(): void {
    this.clock.flush();
  }

  /** Says that no more bytes follow, so that what was held back is decoded. Then call `take`. */
  end(): void {
    const cutOffset = this.scanner.end();
    this.clock.flush();
    if (!this.hasUbxMeasurements) this.rtcm.end();
    if (cutOffset === undefined) return;
    this.report.offset = cutOffset;
    this.report.warn('cut-frame', 'The log ends inside a frame. What comes before it is kept.');
  }

  /** All that is new. An epoch may be divided between two calls; `mergeObservations` joins it. */
  take(): DecodedLog {
    return { pieces: this.epochs.take(true), ephemerides: this.ephemerides.splice(0) };
  }

  /** Only the pieces that can grow no further, for reading a file in few and large ones. */
  takeFullPieces(): ObservationPiece[] {
    return this.epochs.take(false);
  }

  /** Everything skipped or assumed since the first byte, each kind once with its count. */
  warnings(): Warning[] {
    return this.report.warnings(this.options.fileName);
  }

  private handle(frame: Frame, near: GpsTime | undefined): void {
    this.report.offset = frame.offset;
    try {
      const isUsed =
        frame.protocol === 'UBX' ? this.decodeUbx(frame, near) : this.decodeRtcm(frame, near);
      if (!isUsed) this.report.skipUnused(nameOf(frame));
    } catch (error) {
      if (!(error instanceof MalformedMessage)) throw error;
      this.report.leaveOut('malformed-message', `${nameOf(frame)} is left out: ${error.message}.`);
    }
  }

  private decodeUbx(frame: Frame, near: GpsTime | undefined): boolean {
    if (isUbxMeasurement(frame)) this.ubx.decode(frame);
    else if (frame.type !== RXM_SFRBX && frame.type !== RXM_SFRB) return false;
    else this.addEphemeris(this.pages.add(frame, near ?? 0), near);
    return true;
  }

  private decodeRtcm(frame: Frame, near: GpsTime | undefined): boolean {
    const broadcast = decodeEphemerisMessage(frame);
    this.addEphemeris(broadcast, near);
    if (broadcast) return true;
    // Beside a receiver's own measurements, RTCM repeats them or is another station's corrections.
    if (this.hasUbxMeasurements) return false;
    if (near !== undefined || !readObservationHeader(frame))
      return this.rtcm.decode(frame, near ?? NaN);
    this.report.counts.undatedFrames++;
    return true;
  }

  private addEphemeris(broadcast: Broadcast | undefined, near: GpsTime | undefined): void {
    if (!broadcast) return;
    const key = broadcast.satellite + broadcast.message;
    // GLONASS adds the time of sending to each repetition.
    const content = Object.values({ ...broadcast.fields, tkHour: 0, tkMinute: 0 }).join();
    if (this.lastEphemerides.get(key) === content) return;
    const hint = this.clock.approximateTime ?? this.fileNameDate;
    if (near === undefined && hint === undefined && broadcast.message === 'LNAV') {
      const message =
        "GPS gives its week modulo 1024, so an ephemeris is taken to be from 2014 to 2033; if it is not, put the date in the file's name.";
      this.report.warn('week-assumed', message);
    }
    const ephemeris =
      broadcast.message === 'FDMA'
        ? this.glonassEphemeris(broadcast, near, hint)
        : toEphemeris(broadcast, near ?? middleOfPlausibleWeeks(hint));
    if (!ephemeris) return this.report.skipUnused('GLONASS ephemerides of an unknown day');
    this.ephemerides.push(ephemeris);
    this.lastEphemerides.set(key, content);
  }

  private glonassEphemeris(
    broadcast: Broadcast,
    near?: GpsTime,
    hint?: GpsTime,
  ): Ephemeris | undefined {
    const ephemeris = toGlonassEphemeris(broadcast, near, hint);
    const { satellite, fields } = broadcast;
    this.epochs.frequencies.learn(satelliteNumber(satellite), fields.frequency ?? NaN);
    return ephemeris;
  }
}
