import { SPEED_OF_LIGHT_M_PER_S } from '../../../geodesy/src/constants';
import { medianInPlace } from '../algebra/median';
import { Doubles, doubles } from '../arrays';
import { Rows } from '../rows';
import { Geometry } from './geometry';

const MILLISECOND_S: f64 = 1e-3;
/** Over a longer step, the ionosphere and the satellites' clocks hide a millisecond of motion. */
const LONGEST_TESTED_STEP_S: f64 = 120;
const FEWEST_TESTED_SATELLITES = 4;
/** The phases must agree this much better before they overrule the codes. */
const OVERRULING_GAIN: f64 = 2;

/** Tag minus clock error minus nominal time, from the median code of each epoch. */
function delaysFromCodeS(
  rows: Rows,
  geometry: Geometry,
  tagOffsetS: Doubles,
  codeM: Doubles,
): Doubles {
  const rangeM = geometry.rangeM;
  const rateMPerS = geometry.rateMPerS;
  const clocksS = doubles(rows.channelOfSlot.length);
  const delaysS = doubles(tagOffsetS.length);
  for (let epoch = 0; epoch < delaysS.length; epoch++) {
    const tagS = tagOffsetS[epoch];
    let count = 0;
    for (let row = rows.epochStart[epoch], end = rows.epochStart[epoch + 1]; row < end; row++) {
      const excessM = codeM[row] - rangeM[row] - rateMPerS[row] * tagS;
      if (!isNaN(excessM))
        clocksS[count++] = excessM / (f64(SPEED_OF_LIGHT_M_PER_S) - rateMPerS[row]);
    }
    delaysS[epoch] = tagS - medianInPlace(clocksS, count);
  }
  return delaysS;
}

/** Compares the phases of two epochs. */
class JumpTest {
  private readonly beforeM: Doubles;
  private readonly changesM: Doubles;

  constructor(
    private readonly rows: Rows,
    private readonly geometry: Geometry,
    private readonly phaseM: Doubles,
  ) {
    this.beforeM = doubles(rows.channelOfSlot.length);
    this.changesM = doubles(rows.channelOfSlot.length);
  }

  /** Whether they fit better without the jump that the codes and tags claim. */
  denies(before: i32, after: i32, delaysS: Doubles, jumpS: f64): bool {
    const rows = this.rows;
    this.beforeM.fill(NaN);
    for (let row = rows.epochStart[before]; row < rows.epochStart[before + 1]; row++) {
      this.beforeM[rows.slotOfRow[row]] = this.excessM(row, delaysS[before]);
    }
    return (
      OVERRULING_GAIN * this.spreadM(after, delaysS[after] - jumpS) <
      this.spreadM(after, delaysS[after])
    );
  }

  private excessM(row: i32, delayS: f64): f64 {
    return this.phaseM[row] - this.geometry.rangeM[row] - this.geometry.rateMPerS[row] * delayS;
  }

  /** The median deviation of the changes; NaN if they are too few. */
  private spreadM(epoch: i32, delayS: f64): f64 {
    const rows = this.rows;
    const changesM = this.changesM;
    let count = 0;
    for (let row = rows.epochStart[epoch]; row < rows.epochStart[epoch + 1]; row++) {
      const changeM = this.excessM(row, delayS) - this.beforeM[rows.slotOfRow[row]];
      if (isFinite(changeM)) changesM[count++] = changeM;
    }
    if (count < FEWEST_TESTED_SATELLITES) return NaN;
    const middleM = medianInPlace(changesM, count);
    for (let at = 0; at < count; at++) changesM[at] = Math.abs(changesM[at] - middleM);
    return medianInPlace(changesM, count);
  }
}

/**
 * How long after each nominal epoch the receiver really measured; NaN where that is unknown. A 1 ms
 * jump that is only in the bookkeeping would misplace the satellites by up to 0.8 m, so each jump is
 * checked against the phases.
 */
export function receptionDelaysS(
  rows: Rows,
  geometry: Geometry,
  tagOffsetS: Doubles,
  phaseM: Doubles,
  codeM: Doubles,
): Doubles {
  const delaysS = delaysFromCodeS(rows, geometry, tagOffsetS, codeM);
  const test = new JumpTest(rows, geometry, phaseM);
  let falseJumpsS: f64 = 0;
  let previous = -1;
  for (let epoch = 0; epoch < delaysS.length; epoch++) {
    if (isNaN(delaysS[epoch])) continue;
    delaysS[epoch] -= falseJumpsS;
    if (
      previous >= 0 &&
      rows.epochTime[epoch] - rows.epochTime[previous] <= LONGEST_TESTED_STEP_S
    ) {
      const jumpS =
        MILLISECOND_S * Math.round((delaysS[epoch] - delaysS[previous]) / MILLISECOND_S);
      if (jumpS !== 0 && test.denies(previous, epoch, delaysS, jumpS)) {
        falseJumpsS += jumpS;
        delaysS[epoch] -= jumpS;
      }
    }
    previous = epoch;
  }
  return delaysS;
}
