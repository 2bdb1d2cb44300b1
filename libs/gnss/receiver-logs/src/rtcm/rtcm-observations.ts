import { BEIDOU_TIME_LAG_S, type GpsTime } from '@groundshift/geodesy';
import type { GnssSystem } from '@groundshift/observations';
import type { Frame } from '../frame';
import type { LogReport } from '../log-report';
import type { EpochAssembler } from '../measurements/epoch-assembler';
import { LegacyDecoder } from './legacy-decoder';
import { epochOf, readObservationHeader, type ObservationHeader } from './message-header';
import { MsmDecoder } from './msm-decoder';
import { decodeStationMessage } from './station-messages';

/** A plainer message stands in once the richer one has been silent for this long. */
const SILENCE_S = 120;

/** Decodes the RTCM messages about a station and what it measured. */
export class RtcmObservations {
  private readonly msm: MsmDecoder;
  private readonly legacy: LegacyDecoder;
  private readonly richest = new Map<GnssSystem, { rank: number; time: GpsTime }>();
  private readonly stationIds = new Map<GnssSystem, number>();
  /** Of the last message, if it promised more and was not BeiDou's. */
  private unfinishedSecond: GpsTime = NaN;
  private isEpochUnfinished = false;
  private beidouTimeScale?: 'BeiDou' | 'GPS';

  constructor(
    private readonly epochs: EpochAssembler,
    private readonly report: LogReport,
  ) {
    this.msm = new MsmDecoder(epochs, report);
    this.legacy = new LegacyDecoder(epochs);
  }

  /** Returns whether the message was of use. */
  decode(frame: Frame, near: GpsTime): boolean {
    const header = readObservationHeader(frame);
    if (header) return this.decodeMeasurements(header, near);
    const station = decodeStationMessage(frame);
    if (station) this.epochs.describeStation(station);
    return station !== undefined;
  }

  /** Drops a last epoch that promised more messages, which might have replaced those it has. */
  end(): void {
    if (!this.isEpochUnfinished || !this.epochs.dropEpoch()) return;
    this.report.warn('cut-epoch', 'The log ends before its last epoch is whole, which is skipped.');
  }

  private decodeMeasurements(header: ObservationHeader, near: GpsTime): boolean {
    const [statedSecond, afterS] = epochOf(header, near);
    const wholeSecond = statedSecond - this.beidouExcessS(header, statedSecond);
    this.unfinishedSecond = header.hasSequel && header.system !== 'C' ? wholeSecond : NaN;
    const gain = this.richnessGain(header, wholeSecond);
    if (gain >= 0 || !header.hasSequel) this.isEpochUnfinished = header.hasSequel;
    if (gain < 0) return false;
    const { system, stationId } = header;
    if ((this.stationIds.get(system) ?? stationId) !== stationId) {
      const message = 'The RTCM station id changes: check that all data is from one antenna.';
      this.report.warn('station-id-changed', message);
    }
    this.stationIds.set(system, stationId);
    this.epochs.openEpoch(wholeSecond, afterS);
    if (gain > 0) this.epochs.dropSystem(system);
    (header.isMsm ? this.msm : this.legacy).decode(header);
    return true;
  }

  /** Early firmware put GPS time into BeiDou's messages. The epoch that they continue shows it. */
  private beidouExcessS({ system }: ObservationHeader, statedSecond: GpsTime): number {
    if (system !== 'C') return 0;
    const excessS = statedSecond - this.unfinishedSecond;
    if (excessS === 0) this.beidouTimeScale = 'BeiDou';
    if (excessS === BEIDOU_TIME_LAG_S && !this.beidouTimeScale) {
      this.beidouTimeScale = 'GPS';
      const message = 'The BeiDou messages carry GPS time instead of their own, and are read so.';
      this.report.warn('beidou-time-scale', message);
    }
    return this.beidouTimeScale === 'GPS' ? BEIDOU_TIME_LAG_S : 0;
  }

  /**
   * Many streams send a system twice, as 1004 and as an MSM, with unlike whole cycles and clocks.
   * Positive for a message that is richer than those in use, negative for one that is to be skipped.
   */
  private richnessGain({ system, isMsm, level }: ObservationHeader, time: GpsTime): number {
    const rank = isMsm ? 10 + level : level;
    const richest = this.richest.get(system);
    const gain = richest && Math.abs(time - richest.time) < SILENCE_S ? rank - richest.rank : 0;
    if (gain >= 0) this.richest.set(system, { rank, time });
    return gain;
  }
}
