import { medianInPlace } from '@groundshift/estimation';
import type { Enu, GpsTime } from '@groundshift/geodesy';
import { isSecondBand } from '../sky/channels';
import type { Carrier } from '../station/carrier';
import { type Change, StepOrSlips } from './step-or-slips';
import { phaseChangeM, type Sights } from './sights';

/** A combination of phases that is smooth but for the clock, and the change that marks a slip. */
export interface SlipTest {
  valuesM: Float64Array;
  thresholdM: number;
  /** By slot, if the values are one band's, so that a slip is a known length. */
  wavelengthsM?: number[];
}

/** A baseline's phases, as far as cutting them into arcs needs them. */
export interface Tracking {
  sights: Sights;
  carriers: Carrier[];
  /** The last must be NaN wherever any phase is. */
  slipTests: SlipTest[];
  /** By row. Rows of weight zero are left out. */
  weights: Float64Array;
}

/** What is already known of steps: those to take off the phases, and the times at which there are none. */
export interface StepHints {
  known: { start: GpsTime; sizeM: Enu }[];
  denied: GpsTime[];
}

export interface Splitting {
  /** Each row's arc, numbered in order of their beginnings; -1 for rows without phase and for spikes. */
  arcOfRow: Int32Array;
  /** The further steps, which were large enough to pass for slips. */
  steps: StepHints['known'];
}

/** Over a longer gap, the ionosphere can hide a slip of one cycle. */
export const LONGEST_GAP_S = 130;
/** The noise of the changes is followed over about this many of them. */
const NOISE_MEMORY_ROWS = 100;
const USUAL_CHANGE_M = 0.005;

/** Follows one test through time: each satellite's latest value with the clock taken off. */
class Follower {
  readonly levelsM: Float64Array;
  /** By slot: the latest epoch's value less its clock. */
  readonly nowM: Float64Array;
  private readonly sorted: Float64Array;

  constructor(
    private readonly slotOfRow: Uint16Array,
    slotCount: number,
    readonly test: SlipTest,
  ) {
    this.levelsM = new Float64Array(slotCount);
    this.nowM = new Float64Array(slotCount);
    this.sorted = new Float64Array(slotCount);
  }

  /** The clock is the median change, so a jump that all satellites share breaks no arc. */
  followClock(first: number, end: number, isLocked: Uint8Array): void {
    const { slotOfRow, levelsM, nowM, sorted } = this;
    const { valuesM } = this.test;
    let count = 0;
    for (let row = first; row < end; row++) {
      if (isLocked[slotOfRow[row]]) sorted[count++] = valuesM[row] - levelsM[slotOfRow[row]];
    }
    const clockM = count > 0 ? medianInPlace(sorted, count) : 0;
    for (let row = first; row < end; row++) nowM[slotOfRow[row]] = valuesM[row] - clockM;
  }

  changeM(slot: number): number {
    return this.nowM[slot] - this.levelsM[slot];
  }
}

/** Walks through the epochs, and keeps the state of each satellite's arc. */
class Tracker {
  readonly arcOfRow: Int32Array;
  private readonly followers: Follower[];
  private readonly present: Float64Array;
  private readonly judge: StepOrSlips;
  private readonly lastRow: Int32Array;
  private readonly lastTime: Float64Array;
  private readonly isLocked: Uint8Array;
  private readonly jumps: Uint8Array;
  private readonly jumpedBefore: Uint8Array;
  private arcCount = 0;
  /** Of a change of unit weight. */
  private varianceM2 = USUAL_CHANGE_M ** 2;

  constructor(private readonly tracking: Tracking) {
    const { sights, slipTests } = tracking;
    const { slotOfRow, slots, rowCount } = sights.rows;
    this.followers = slipTests.map((test) => new Follower(slotOfRow, slots.length, test));
    this.present = slipTests[slipTests.length - 1].valuesM;
    this.judge = new StepOrSlips(sights);
    this.arcOfRow = new Int32Array(rowCount).fill(-1);
    this.lastRow = new Int32Array(slots.length);
    this.lastTime = new Float64Array(slots.length).fill(-Infinity);
    this.isLocked = new Uint8Array(slots.length);
    this.jumps = new Uint8Array(slots.length);
    this.jumpedBefore = new Uint8Array(slots.length);
  }

  /** Compares an epoch's groups with the epoch before, and returns how many satellites jump. */
  compare(firstGroup: number, endGroup: number): number {
    const { followers, isLocked, jumps } = this;
    const { groupStart, groupTime, slotOfRow } = this.tracking.sights.rows;
    let count = 0;
    for (let group = firstGroup; group < endGroup; group++) {
      const [first, end] = [groupStart[group], groupStart[group + 1]];
      for (let row = first; row < end; row++) {
        isLocked[slotOfRow[row]] = Number(this.keepsLock(row, groupTime[group]));
        jumps[slotOfRow[row]] = 0;
      }
      for (let test = 0; test < followers.length; test++) {
        const follower = followers[test];
        follower.followClock(first, end, isLocked);
        for (let row = first; row < end; row++) {
          const slot = slotOfRow[row];
          if (!isLocked[slot] || jumps[slot]) continue;
          count += jumps[slot] = Number(
            Math.abs(follower.changeM(slot)) > follower.test.thresholdM,
          );
        }
      }
    }
    return count;
  }

  /** The step that explains the jumps of the epoch just compared, if one does. */
  findStep(first: number, end: number): Enu | undefined {
    const { sights, weights } = this.tracking;
    const [follower] = this.followers;
    const changes: Change[] = [];
    for (let row = first; row < end; row++) {
      const slot = sights.rows.slotOfRow[row];
      if (!this.isLocked[slot]) continue;
      const weight = weights[row] / this.varianceM2;
      changes.push({
        row,
        changeM: follower.changeM(slot),
        weight,
        cycleM: follower.test.wavelengthsM?.[slot],
        isSecondBand: isSecondBand(sights.rows.slots[slot].channel),
      });
    }
    return this.judge.step(changes);
  }

  /** Takes a step of the antenna off the changes that follow. */
  move(sizeM: Enu): void {
    const { partials } = this.tracking.sights;
    for (const { levelsM } of this.followers) {
      this.lastRow.forEach((row, slot) => (levelsM[slot] += phaseChangeM(partials, row, sizeM)));
    }
  }

  /** Gives each row of the epoch just compared its arc. A jump is first taken for a spike. */
  accept(first: number, end: number, time: GpsTime): void {
    const { followers, isLocked, jumps, jumpedBefore, lastRow, arcOfRow } = this;
    const { sights, weights } = this.tracking;
    const { slotOfRow } = sights.rows;
    let locked = 0;
    let lasting = 0;
    for (let row = first; row < end; row++) {
      locked += isLocked[slotOfRow[row]];
      lasting += jumps[slotOfRow[row]] & jumpedBefore[slotOfRow[row]];
    }
    // Where half of the satellites jump, those that do not may still hold part of a movement.
    const breaksAll = lasting > 1 && 2 * lasting >= locked;
    for (let row = first; row < end; row++) {
      if (Number.isNaN(this.present[row]) || weights[row] === 0) continue;
      const slot = slotOfRow[row];
      if (jumps[slot] && !jumpedBefore[slot] && !breaksAll) {
        jumpedBefore[slot] = 1;
        continue;
      }
      const continues = isLocked[slot] && !jumps[slot] && !breaksAll;
      if (continues) {
        const changeM = followers[0].changeM(slot);
        this.varianceM2 += (weights[row] * changeM * changeM - this.varianceM2) / NOISE_MEMORY_ROWS;
      }
      arcOfRow[row] = continues ? arcOfRow[lastRow[slot]] : this.arcCount++;
      jumpedBefore[slot] = 0;
      lastRow[slot] = row;
      this.lastTime[slot] = time;
      for (let test = 0; test < followers.length; test++) {
        followers[test].levelsM[slot] = followers[test].nowM[slot];
      }
    }
  }

  private keepsLock(row: number, time: GpsTime): boolean {
    const { sights, carriers, weights } = this.tracking;
    const slot = sights.rows.slotOfRow[row];
    if (Number.isNaN(this.present[row]) || weights[row] === 0) return false;
    if (time - this.lastTime[slot] > LONGEST_GAP_S) return false;
    const before = this.lastRow[slot];
    for (let band = 0; band < carriers.length; band++) {
      const { lockLosses, signal } = carriers[band];
      if (lockLosses[row] !== lockLosses[before] || signal[row] !== signal[before]) return false;
    }
    return true;
  }
}

/**
 * An arc ends at a gap, a loss of lock, a change of signal, or a jump that lasts and that no step of the
 * antenna explains. Slips are never repaired: the next arc gets its own ambiguity.
 */
export function splitAtSlips(tracking: Tracking, { known, denied }: StepHints): Splitting {
  const { epochs, epochStart, groupTime } = tracking.sights.rows;
  const tracker = new Tracker(tracking);
  const waiting = known.toSorted((a, b) => b.start - a.start);
  const steps: Splitting['steps'] = [];
  for (let epoch = 0, endGroup = 0; epoch < epochs.length; epoch++) {
    const time = epochs[epoch];
    const firstGroup = endGroup;
    while (groupTime[endGroup] === time) endGroup++;
    for (let step; (step = waiting.at(-1)) && step.start <= time; waiting.pop()) {
      tracker.move(step.sizeM);
    }
    const [first, end] = [epochStart[epoch], epochStart[epoch + 1]];
    const sizeM =
      tracker.compare(firstGroup, endGroup) > 0 &&
      !denied.includes(time) &&
      tracker.findStep(first, end);
    if (sizeM) {
      steps.push({ start: time, sizeM });
      tracker.move(sizeM);
      tracker.compare(firstGroup, endGroup);
    }
    tracker.accept(first, end, time);
  }
  return { arcOfRow: tracker.arcOfRow, steps };
}
