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

/** The mark of a row that is left out. */
const ABSENT = -1;

/** Each row's counts of lost locks and its signals, in one number that stays the same along an arc. */
function lockMarks({ carriers, slipTests, weights }: Tracking): Int32Array {
  const { valuesM } = slipTests[slipTests.length - 1];
  const { lockLosses, signal } = carriers[0];
  const { lockLosses: otherLosses, signal: otherSignal } = carriers[carriers.length - 1];
  const marks = new Int32Array(valuesM.length);
  for (let row = 0; row < marks.length; row++) {
    const mark =
      lockLosses[row] | (signal[row] << 8) | (otherLosses[row] << 16) | (otherSignal[row] << 24);
    marks[row] =
      Number.isNaN(valuesM[row]) || weights[row] === 0 ? ABSENT : mark === ABSENT ? -2 : mark;
  }
  return marks;
}

/** Follows one test through time: each satellite's latest value with the clock taken off. */
class Follower {
  readonly levelsM: Float64Array;
  /** By slot: the latest epoch's value less its clock. */
  readonly nowM: Float64Array;
  private readonly sorted: Float64Array;
  private readonly valuesM: Float64Array;
  private readonly thresholdM: number;

  constructor(
    private readonly slotOfRow: Uint16Array,
    slotCount: number,
    readonly test: SlipTest,
  ) {
    this.levelsM = new Float64Array(slotCount);
    this.nowM = new Float64Array(slotCount);
    this.sorted = new Float64Array(slotCount);
    this.valuesM = test.valuesM;
    this.thresholdM = test.thresholdM;
  }

  /**
   * Marks a group's further jumps, and returns their number. The clock is the median change, so a jump
   * that all satellites share breaks no arc.
   */
  follow(first: number, end: number, isLocked: Uint8Array, jumps: Uint8Array): number {
    const { slotOfRow, levelsM, nowM, sorted } = this;
    const { valuesM, thresholdM } = this;
    let count = 0;
    for (let row = first; row < end; row++) {
      if (isLocked[slotOfRow[row]]) sorted[count++] = valuesM[row] - levelsM[slotOfRow[row]];
    }
    const clockM = count > 0 ? medianInPlace(sorted, count) : 0;
    let jumped = 0;
    for (let row = first; row < end; row++) {
      const slot = slotOfRow[row];
      const changeM = (nowM[slot] = valuesM[row] - clockM) - levelsM[slot];
      if (!(Math.abs(changeM) > thresholdM) || !isLocked[slot] || jumps[slot]) continue;
      jumps[slot] = 1;
      jumped++;
    }
    return jumped;
  }

  changeM(slot: number): number {
    return this.nowM[slot] - this.levelsM[slot];
  }
}

/** Walks through the epochs, and keeps the state of each satellite's arc. */
class Tracker {
  readonly arcOfRow: Int32Array;
  private readonly followers: Follower[];
  private readonly groupStart: Int32Array;
  private readonly groupTime: Float64Array;
  private readonly slotOfRow: Uint16Array;
  private readonly weights: Float64Array;
  private readonly marks: Int32Array;
  private readonly lastMarks: Int32Array;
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
    this.groupStart = sights.rows.groupStart;
    this.groupTime = sights.rows.groupTime;
    this.slotOfRow = slotOfRow;
    this.weights = tracking.weights;
    this.marks = lockMarks(tracking);
    this.lastMarks = new Int32Array(slots.length);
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
    const { followers, isLocked, jumps, marks, lastMarks, lastTime } = this;
    const { groupStart, groupTime, slotOfRow } = this;
    let count = 0;
    for (let group = firstGroup; group < endGroup; group++) {
      const first = groupStart[group];
      const end = groupStart[group + 1];
      const time = groupTime[group];
      for (let row = first; row < end; row++) {
        const slot = slotOfRow[row];
        const locks = marks[row];
        const isKept = locks === lastMarks[slot] && time - lastTime[slot] <= LONGEST_GAP_S;
        isLocked[slot] = locks !== ABSENT && isKept ? 1 : 0;
        jumps[slot] = 0;
      }
      for (let test = 0; test < followers.length; test++) {
        count += followers[test].follow(first, end, isLocked, jumps);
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
    const { slotOfRow, weights, marks, lastMarks, lastTime } = this;
    let { varianceM2 } = this;
    let locked = 0;
    let lasting = 0;
    for (let row = first; row < end; row++) {
      locked += isLocked[slotOfRow[row]];
      lasting += jumps[slotOfRow[row]] & jumpedBefore[slotOfRow[row]];
    }
    // Where half of the satellites jump, those that do not may still hold part of a movement.
    const breaksAll = lasting > 1 && 2 * lasting >= locked;
    for (let row = first; row < end; row++) {
      if (marks[row] === ABSENT) continue;
      const slot = slotOfRow[row];
      if (jumps[slot] && !jumpedBefore[slot] && !breaksAll) {
        jumpedBefore[slot] = 1;
        continue;
      }
      const continues = isLocked[slot] && !jumps[slot] && !breaksAll;
      if (continues) {
        const changeM = followers[0].changeM(slot);
        varianceM2 += (weights[row] * changeM * changeM - varianceM2) * (1 / NOISE_MEMORY_ROWS);
      }
      arcOfRow[row] = continues ? arcOfRow[lastRow[slot]] : this.arcCount++;
      jumpedBefore[slot] = 0;
      lastRow[slot] = row;
      lastMarks[slot] = marks[row];
      lastTime[slot] = time;
      for (let test = 0; test < followers.length; test++) {
        followers[test].levelsM[slot] = followers[test].nowM[slot];
      }
    }
    this.varianceM2 = varianceM2;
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
    while (endGroup < groupTime.length && groupTime[endGroup] === time) endGroup++;
    for (let step; (step = waiting.at(-1)) && step.start <= time; waiting.pop()) {
      tracker.move(step.sizeM);
    }
    const first = epochStart[epoch];
    const end = epochStart[epoch + 1];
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
