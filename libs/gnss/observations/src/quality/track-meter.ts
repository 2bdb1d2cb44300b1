import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import { LOCK_LOST, type Observations, type Track } from '../observations';
import type { SatelliteId, SignalCode } from '../signals';
import type { Carrier } from './carriers';
import { Scatter } from './scatter';

/** A satellite that was away for longer begins a new pass, which is no slip. */
const LONGEST_PAUSE_S = 600;
/** At 30 s these allow 0.16 m: less than one cycle of L1, more than all but a polar ionosphere. */
const PHASE_JUMP_M = 0.1;
const IONOSPHERE_RATE_M_PER_S = 0.002;
/** A cheap receiver's code steps by tens of metres while its phase runs on unbroken. */
const CODE_JUMP_M = 100;
/** The ionosphere is nearly a line over this long, while multipath swings within minutes. */
const TREND_SPAN_S = 900;
const MILLISECOND_M = SPEED_OF_LIGHT_M_PER_S / 1000;

/** Some receivers step their clock by whole milliseconds in the code and not in the phase. */
function isClockStep(jumpM: number): boolean {
  return Math.abs(jumpM - MILLISECOND_M * Math.round(jumpM / MILLISECOND_M)) < CODE_JUMP_M;
}

/** The last row at or before an epoch, searching on from `row`. */
function rowUpTo(epochs: Uint32Array, row: number, epoch: number): number {
  while (row + 1 < epochs.length && epochs[row + 1] <= epoch) row++;
  return row;
}

/** The running figures of one signal of one satellite. */
export class TrackMeter {
  codes = 0;
  phases = 0;
  /** Epochs at which a second band's phase stood beside this one's. */
  pairedPhases = 0;
  strengths = 0;
  strengthSumDbHz = 0;
  readonly slipTimes = new Set<number>();
  readonly multipath = new Scatter();
  private phaseTime = -Infinity;
  private sampleTime = -Infinity;
  private sampleM = NaN;
  /** NaN when the last sample had one frequency. */
  private geometryFreeM = NaN;
  /** A jump of the code is a slip only if it does not jump back. */
  private suspectTime = NaN;
  private pairing = '';

  constructor(
    readonly satellite: SatelliteId,
    readonly signal: SignalCode,
  ) {}

  /** Counts the values, and the slips that the receiver flagged. */
  count({ origin, epochS }: Observations, track: Track): void {
    const { epoch, codeM, phaseCycles, lossOfLock, strengthDbHz } = track;
    for (let row = 0; row < epoch.length; row++) {
      if (!Number.isNaN(codeM[row])) this.codes++;
      if (strengthDbHz && strengthDbHz[row] > 0) {
        this.strengths++;
        this.strengthSumDbHz += strengthDbHz[row];
      }
      if (Number.isNaN(phaseCycles[row])) continue;
      const time = origin + epochS[epoch[row]];
      if (lossOfLock[row] & LOCK_LOST && continues(this.phaseTime, time)) this.slipTimes.add(time);
      this.phaseTime = time;
      this.phases++;
    }
  }

  /**
   * Follows code minus phase, for its scatter and for slips without a flag. Two phases remove the
   * ionosphere from it (the MP combination of Estey and Meertens 1999); with one, a line does.
   */
  compare(observations: Observations, track: Track, own: Carrier, partner?: Carrier): void {
    const { origin, epochS } = observations;
    const { track: near, wavelengthM } = own;
    const far = partner?.track ?? near;
    const farWavelengthM = partner?.wavelengthM ?? NaN;
    const ionosphereGain = 2 / ((farWavelengthM / wavelengthM) ** 2 - 1);
    if (this.pairing !== near.signal + far.signal) this.sampleTime = -Infinity;
    this.pairing = near.signal + far.signal;
    let flags = 0;
    for (let row = 0, nearRow = 0, farRow = 0; row < track.epoch.length; row++) {
      const epoch = track.epoch[row];
      nearRow = rowUpTo(near.epoch, nearRow, epoch);
      if (near.epoch[nearRow] !== epoch) continue;
      farRow = rowUpTo(far.epoch, farRow, epoch);
      const hasFar = far.epoch[farRow] === epoch;
      const phaseM = near.phaseCycles[nearRow] * wavelengthM;
      const geometryFreeM = hasFar ? phaseM - far.phaseCycles[farRow] * farWavelengthM : NaN;
      const isPaired = !Number.isNaN(geometryFreeM);
      if (isPaired && near === track) this.pairedPhases++;
      flags |= near.lossOfLock[nearRow] | (hasFar ? far.lossOfLock[farRow] : 0);
      const sampleM = track.codeM[row] - phaseM - (isPaired ? ionosphereGain * geometryFreeM : 0);
      if (Number.isNaN(sampleM)) continue;
      this.addSample(origin + epochS[epoch], sampleM, geometryFreeM, flags);
      flags = 0;
    }
  }

  private addSample(time: number, sampleM: number, geometryFreeM: number, flags: number): void {
    const isSingle = Number.isNaN(geometryFreeM);
    const isComparable =
      (flags & LOCK_LOST) === 0 &&
      continues(this.sampleTime, time) &&
      isSingle === Number.isNaN(this.geometryFreeM);
    if (!isComparable) this.suspectTime = NaN;
    const isUnbroken = isComparable && !this.findJump(time, sampleM, geometryFreeM);
    if (!isUnbroken || (isSingle && time - this.multipath.startS >= TREND_SPAN_S))
      this.multipath.restart(time, sampleM, isSingle);
    this.multipath.add(time, sampleM);
    this.sampleTime = time;
    this.sampleM = sampleM;
    this.geometryFreeM = geometryFreeM;
  }

  /** Whether either combination jumped since the last sample. Records the jumps that are slips. */
  private findJump(time: number, sampleM: number, geometryFreeM: number): boolean {
    const allowedM = PHASE_JUMP_M + IONOSPHERE_RATE_M_PER_S * (time - this.sampleTime);
    if (Math.abs(geometryFreeM - this.geometryFreeM) > allowedM) {
      this.slipTimes.add(time);
      return true;
    }
    const jumpM = sampleM - this.sampleM;
    const hasJumped = Math.abs(jumpM) > CODE_JUMP_M;
    const wasSuspect = !Number.isNaN(this.suspectTime);
    if (wasSuspect && !hasJumped) this.slipTimes.add(this.suspectTime);
    this.suspectTime = hasJumped && !wasSuspect && !isClockStep(jumpM) ? time : NaN;
    return hasJumped;
  }
}

function continues(previousTime: number, time: number): boolean {
  return time > previousTime && time - previousTime <= LONGEST_PAUSE_S;
}
