import { LONGEST_GAP_S } from '../../src/constants';
import { medianInPlace } from '../algebra/median';
import { Bytes, bytes, Doubles, doubles, int32s, Ints, ints, Shorts } from '../arrays';
import { phaseChangeM, Sights } from '../rows';
import { StepOrSlips } from './step-or-slips';

class SlipTest {
  valuesM!: Doubles;
  thresholdM: f64 = 0;
  wavelengthsM: Doubles | null = null;
}

class Locks {
  lockLosses!: Bytes;
  signal!: Bytes;
}

class Tracking {
  sights!: Sights;
  carriers!: StaticArray<Locks>;
  slipTests!: StaticArray<SlipTest>;
  weights!: Doubles;
}

class Step {
  start: f64 = 0;
  sizeM!: Doubles;
}

class Splitting {
  arcOfRow!: Int32Array;
  steps!: Step[];
}

/** The noise of the changes is followed over about this many of them. */
const NOISE_MEMORY_ROWS: f64 = 100;
const USUAL_CHANGE_M: f64 = 0.005;
/** The mark of a row that is left out. */
const ABSENT = -1;

/** Each row's counts of lost locks and its signals, in one number that stays the same along an arc. */
function lockMarks(tracking: Tracking): Ints {
  const valuesM = tracking.slipTests[tracking.slipTests.length - 1].valuesM;
  const weights = tracking.weights;
  const marks = ints(valuesM.length);
  for (let band = 0; band < tracking.carriers.length; band++) {
    const lockLosses = tracking.carriers[band].lockLosses;
    const signal = tracking.carriers[band].signal;
    for (let row = 0, end = marks.length; row < end; row++) {
      marks[row] = (marks[row] << 16) | (i32(signal[row]) << 8) | i32(lockLosses[row]);
    }
  }
  for (let row = 0, end = marks.length; row < end; row++) {
    if (isNaN(valuesM[row]) || weights[row] === 0) marks[row] = ABSENT;
    else if (marks[row] === ABSENT) marks[row] = ABSENT - 1;
  }
  return marks;
}

/** Follows one test through time: each satellite's latest value with the clock taken off. */
class Follower {
  readonly levelsM: Doubles;
  /** By slot: the latest epoch's value less its clock. */
  readonly nowM: Doubles;
  private readonly sorted: Doubles;

  constructor(
    private readonly slotOfRow: Shorts,
    slotCount: i32,
    readonly test: SlipTest,
  ) {
    this.levelsM = doubles(slotCount);
    this.nowM = doubles(slotCount);
    this.sorted = doubles(slotCount);
  }

  /**
   * Marks a group's further jumps, and returns their number. The clock is the median change, so a jump
   * that all satellites share breaks no arc.
   */
  follow(first: i32, end: i32, isLocked: Bytes, jumps: Bytes): i32 {
    const slotOfRow = this.slotOfRow;
    const levelsM = this.levelsM;
    const nowM = this.nowM;
    const sorted = this.sorted;
    const valuesM = this.test.valuesM;
    const thresholdM = this.test.thresholdM;
    let count = 0;
    for (let row = first; row < end; row++) {
      if (isLocked[slotOfRow[row]]) sorted[count++] = valuesM[row] - levelsM[slotOfRow[row]];
    }
    const clockM: f64 = count > 0 ? medianInPlace(sorted, count) : 0;
    let jumped = 0;
    for (let row = first; row < end; row++) {
      const slot = i32(slotOfRow[row]);
      const valueM = valuesM[row] - clockM;
      nowM[slot] = valueM;
      if (!(Math.abs(valueM - levelsM[slot]) > thresholdM) || !isLocked[slot] || jumps[slot])
        continue;
      jumps[slot] = 1;
      jumped++;
    }
    return jumped;
  }

  changeM(slot: i32): f64 {
    return this.nowM[slot] - this.levelsM[slot];
  }
}

/** Walks through the epochs, and keeps the state of each satellite's arc. */
class Tracker {
  readonly arcOfRow: Ints;
  private readonly followers: Follower[] = [];
  private readonly slotOfRow: Shorts;
  private readonly marks: Ints;
  private readonly judge: StepOrSlips;
  // These are by slot.
  private readonly lastMarks: Ints;
  private readonly lastRow: Ints;
  private readonly lastTime: Doubles;
  private readonly isLocked: Bytes;
  private readonly jumps: Bytes;
  private readonly jumpedBefore: Bytes;
  private arcCount: i32 = 0;
  /** Of a change of unit weight. */
  private varianceM2: f64 = USUAL_CHANGE_M ** 2;

  constructor(private readonly tracking: Tracking) {
    const slotOfRow = tracking.sights.rows.slotOfRow;
    const slotCount = tracking.sights.rows.channelOfSlot.length;
    this.slotOfRow = slotOfRow;
    this.marks = lockMarks(tracking);
    this.judge = new StepOrSlips(tracking.sights);
    this.arcOfRow = ints(slotOfRow.length).fill(-1);
    this.lastMarks = ints(slotCount);
    this.lastRow = ints(slotCount);
    this.lastTime = doubles(slotCount).fill(-Infinity);
    this.isLocked = bytes(slotCount);
    this.jumps = bytes(slotCount);
    this.jumpedBefore = bytes(slotCount);
    for (let test = 0; test < tracking.slipTests.length; test++) {
      this.followers.push(new Follower(slotOfRow, slotCount, tracking.slipTests[test]));
    }
  }

  /** Compares an epoch's groups with the epoch before, and returns how many satellites jump. */
  compare(firstGroup: i32, endGroup: i32, time: f64): i32 {
    const groupStart = this.tracking.sights.rows.groupStart;
    const isLocked = this.isLocked;
    const jumps = this.jumps;
    const marks = this.marks;
    for (let row = groupStart[firstGroup], end = groupStart[endGroup]; row < end; row++) {
      const slot = i32(this.slotOfRow[row]);
      const isKept =
        marks[row] === this.lastMarks[slot] && time - this.lastTime[slot] <= LONGEST_GAP_S;
      isLocked[slot] = u8(marks[row] !== ABSENT && isKept);
      jumps[slot] = 0;
    }
    let count = 0;
    for (let group = firstGroup; group < endGroup; group++) {
      for (let test = 0; test < this.followers.length; test++) {
        count += this.followers[test].follow(
          groupStart[group],
          groupStart[group + 1],
          isLocked,
          jumps,
        );
      }
    }
    return count;
  }

  /** The step that explains the jumps of the epoch just compared, if one does. */
  findStep(first: i32, end: i32): Doubles | null {
    const follower = this.followers[0];
    const wavelengthsM = follower.test.wavelengthsM;
    const judge = this.judge;
    judge.fit.count = 0;
    for (let row = first; row < end; row++) {
      const slot = i32(this.slotOfRow[row]);
      if (!this.isLocked[slot]) continue;
      const weight = this.tracking.weights[row] / this.varianceM2;
      judge.add(row, follower.changeM(slot), weight, wavelengthsM ? wavelengthsM[slot] : NaN);
    }
    return judge.isStep() ? judge.fit.shiftM.slice<Doubles>() : null;
  }

  /** Takes a step of the antenna off the changes that follow. */
  move(sizeM: Doubles): void {
    const partials = this.tracking.sights.partials;
    for (let slot = 0; slot < this.lastRow.length && partials.length > 0; slot++) {
      const changeM = phaseChangeM(partials, this.lastRow[slot], sizeM);
      for (let test = 0; test < this.followers.length; test++) {
        this.followers[test].levelsM[slot] += changeM;
      }
    }
  }

  /** Gives each row of the epoch just compared its arc. A jump is first taken for a spike. */
  accept(first: i32, end: i32, time: f64): void {
    const slotOfRow = this.slotOfRow;
    const isLocked = this.isLocked;
    const jumps = this.jumps;
    const jumpedBefore = this.jumpedBefore;
    const arcOfRow = this.arcOfRow;
    const weights = this.tracking.weights;
    const leader = this.followers[0];
    let locked = 0;
    let lasting = 0;
    for (let row = first; row < end; row++) {
      locked += i32(isLocked[slotOfRow[row]]);
      lasting += i32(jumps[slotOfRow[row]] & jumpedBefore[slotOfRow[row]]);
    }
    // Where half of the satellites jump, those that do not may still hold part of a movement.
    const breaksAll = lasting > 1 && 2 * lasting >= locked;
    let varianceM2 = this.varianceM2;
    for (let row = first; row < end; row++) {
      if (this.marks[row] === ABSENT) continue;
      const slot = i32(slotOfRow[row]);
      if (jumps[slot] && !jumpedBefore[slot] && !breaksAll) {
        jumpedBefore[slot] = 1;
        continue;
      }
      if (isLocked[slot] && !jumps[slot] && !breaksAll) {
        const changeM = leader.changeM(slot);
        varianceM2 += (weights[row] * changeM * changeM - varianceM2) * (1 / NOISE_MEMORY_ROWS);
        arcOfRow[row] = arcOfRow[this.lastRow[slot]];
      } else {
        arcOfRow[row] = this.arcCount++;
      }
      jumpedBefore[slot] = 0;
      this.lastRow[slot] = row;
      this.lastMarks[slot] = this.marks[row];
      this.lastTime[slot] = time;
      for (let test = 0; test < this.followers.length; test++) {
        const follower = this.followers[test];
        follower.levelsM[slot] = follower.nowM[slot];
      }
    }
    this.varianceM2 = varianceM2;
  }
}

/** The `known` steps, in order of time, are taken off the phases. At the `denied` times there is none. */
export function splitAtSlips(
  tracking: Tracking,
  known: StaticArray<Step>,
  denied: Doubles,
): Splitting {
  const rows = tracking.sights.rows;
  const groupTime = rows.groupTime;
  const tracker = new Tracker(tracking);
  const steps: Step[] = [];
  for (let epoch = 0, endGroup = 0, next = 0; epoch < rows.epochTime.length; epoch++) {
    const time = rows.epochTime[epoch];
    const firstGroup = endGroup;
    while (endGroup < groupTime.length && groupTime[endGroup] === time) endGroup++;
    for (; next < known.length && known[next].start <= time; next++)
      tracker.move(known[next].sizeM);
    const first = rows.epochStart[epoch];
    const end = rows.epochStart[epoch + 1];
    const mayHaveStepped =
      tracker.compare(firstGroup, endGroup, time) > 0 && !denied.includes(time);
    const sizeM = mayHaveStepped ? tracker.findStep(first, end) : null;
    if (sizeM) {
      steps.push({ start: time, sizeM });
      tracker.move(sizeM);
      tracker.compare(firstGroup, endGroup, time);
    }
    tracker.accept(first, end, time);
  }
  return { arcOfRow: int32s(tracker.arcOfRow), steps };
}
