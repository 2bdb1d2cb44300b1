import type { GpsTime } from '@groundshift/geodesy';
import {
  CENTRE_FREQUENCY,
  HALF_CYCLE,
  LOCK_LOST,
  type TrackBuilder,
} from '@groundshift/observations';

/**
 * A log may continue another, so its first phase is flagged only if the lock is younger than the
 * longest usual interval.
 */
const UNKNOWN_PAUSE_S = 60;

/** What a message says about one signal. Missing values are NaN. */
export interface Measurement {
  codeM: number;
  phaseCycles: number;
  dopplerHz: number;
  strengthDbHz: number;
  /** The phase has been tracked for at least this long. */
  lockAtLeastS: number;
  /** And for less than this: infinite when the counter is at its end. */
  lockBelowS: number;
  isHalfCycle: boolean;
  /** See `CENTRE_FREQUENCY`. */
  isAtCentreFrequency?: boolean;
  /** Two phases belong to one arc only if this is the same, such as the kind of their message. */
  phaseBasis: number;
}

/** One signal of one satellite: turns its lock times into loss-of-lock flags. */
export class SignalLock {
  /** Of the first measurement and of the last. */
  firstTime: GpsTime = NaN;
  private time: GpsTime = NaN;
  private lockS = 0;
  private phaseBasis = NaN;
  /** A loss waits here for the next phase to carry its flag. */
  private isLost = false;
  private flaggedTime: GpsTime = NaN;

  constructor(readonly track: TrackBuilder) {}

  add(time: GpsTime, measurement: Measurement): void {
    const { codeM, phaseCycles, dopplerHz, strengthDbHz } = measurement;
    this.isLost ||= this.hasLostLock(time, measurement);
    this.firstTime ||= time;
    this.time = time;
    this.lockS = measurement.lockAtLeastS;
    this.phaseBasis = measurement.phaseBasis;
    if (this.isLost && !Number.isNaN(phaseCycles)) {
      this.flaggedTime = time;
      this.isLost = false;
    }
    const flags =
      (this.flaggedTime === time ? LOCK_LOST : 0) |
      (measurement.isHalfCycle ? HALF_CYCLE : 0) |
      (measurement.isAtCentreFrequency ? CENTRE_FREQUENCY : 0);
    this.track.add(codeM, phaseCycles, flags, dopplerHz, strengthDbHz);
  }

  private hasLostLock(
    time: GpsTime,
    { lockAtLeastS, lockBelowS, phaseBasis }: Measurement,
  ): boolean {
    if (Number.isNaN(this.time)) return lockBelowS <= UNKNOWN_PAUSE_S;
    if (phaseBasis !== this.phaseBasis || lockAtLeastS < this.lockS) return true;
    // Over a gap the counter may have grown past its old value, yet by less than the time between.
    const pauseS = time - this.time;
    return lockAtLeastS < pauseS && lockBelowS <= this.lockS + pauseS;
  }
}
