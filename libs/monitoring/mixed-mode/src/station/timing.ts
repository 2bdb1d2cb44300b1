import { median, medianInPlace } from '@groundshift/estimation';
import { SPEED_OF_LIGHT_M_PER_S } from '@groundshift/geodesy';
import type { Sky } from '../sky/sky';
import type { Geometry } from './geometry';
import type { Reception } from './reception';

const MILLISECOND_S = 1e-3;
/** Over a longer step, the ionosphere and the satellites' clocks hide a millisecond of motion. */
const LONGEST_TESTED_STEP_S = 120;
const FEWEST_TESTED_SATELLITES = 4;
/** The phases must agree this much better before they overrule the codes. */
const OVERRULING_GAIN = 2;

/** Tag minus clock error minus nominal time, from the median code of each epoch. */
function delaysFromCodeS(sky: Sky, reception: Reception, geometry: Geometry): Float64Array {
  const { codeM } = reception.first;
  const { rangeM, rateMPerS } = geometry;
  const clocksS = new Float64Array(sky.slots.length);
  return reception.tagOffsetS.map((tagS, epoch) => {
    let count = 0;
    for (let row = sky.epochStart[epoch]; row < sky.epochStart[epoch + 1]; row++) {
      const excessM = codeM[row] - rangeM[row] - rateMPerS[row] * tagS;
      if (Number.isNaN(excessM)) continue;
      clocksS[count++] = excessM / (SPEED_OF_LIGHT_M_PER_S - rateMPerS[row]);
    }
    return tagS - medianInPlace(clocksS, count);
  });
}

function spreadM(values: number[]): number {
  const middle = median(values);
  return median(values.map((value) => Math.abs(value - middle)));
}

/** Whether the phases between two epochs fit better without the jump that the codes and tags claim. */
function phasesDenyJump(
  sky: Sky,
  { phaseM }: Reception['first'],
  { rangeM, rateMPerS }: Geometry,
  [before, after]: { epoch: number; delayS: number }[],
  jumpS: number,
): boolean {
  const excessM = (row: number, delayS: number): number =>
    phaseM[row] - rangeM[row] - rateMPerS[row] * delayS;
  const changesM = (delayS: number): number[] =>
    sky.slots
      .map((_, slot) => slot * sky.epochs.length)
      .map(
        (at) =>
          excessM(sky.rowAt[at + after.epoch], delayS) -
          excessM(sky.rowAt[at + before.epoch], before.delayS),
      )
      .filter(Number.isFinite);
  const withJump = changesM(after.delayS);
  return (
    withJump.length >= FEWEST_TESTED_SATELLITES &&
    OVERRULING_GAIN * spreadM(changesM(after.delayS - jumpS)) < spreadM(withJump)
  );
}

/**
 * How long after each nominal epoch the receiver really measured; NaN where that is unknown. A 1 ms
 * jump that is only in the bookkeeping would misplace the satellites by up to 0.8 m, so each jump is
 * checked against the phases.
 */
export function receptionDelaysS(sky: Sky, reception: Reception, geometry: Geometry): Float64Array {
  const delaysS = delaysFromCodeS(sky, reception, geometry);
  let falseJumpsS = 0;
  let previous = -1;
  for (let epoch = 0; epoch < delaysS.length; epoch++) {
    if (Number.isNaN(delaysS[epoch])) continue;
    delaysS[epoch] -= falseJumpsS;
    if (previous >= 0 && sky.epochs[epoch] - sky.epochs[previous] <= LONGEST_TESTED_STEP_S) {
      const jumpS =
        MILLISECOND_S * Math.round((delaysS[epoch] - delaysS[previous]) / MILLISECOND_S);
      const sides = (): { epoch: number; delayS: number }[] =>
        [previous, epoch].map((one) => ({ epoch: one, delayS: delaysS[one] }));
      if (jumpS !== 0 && phasesDenyJump(sky, reception.first, geometry, sides(), jumpS)) {
        falseJumpsS += jumpS;
        delaysS[epoch] -= jumpS;
      }
    }
    previous = epoch;
  }
  return delaysS;
}
