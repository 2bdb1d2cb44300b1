// The kernels' view of the solver's objects. A caller passes its own, which are described there, and
// only the fields that are named here are copied. Typed arrays are copied fastest.
import { QUANTITIES, SECOND_BAND_OFFSET } from '../src/constants';
import { Doubles, Ints, Shorts } from './arrays';

export class Rows {
  channelOfSlot!: Ints;
  slotOfRow!: Shorts;
  epochTime!: Doubles;
  epochStart!: Ints;
  groupStart!: Ints;
  groupTime!: Doubles;
}

export class Sights {
  rows!: Rows;
  partials!: Doubles;
}

export class Arcs {
  ofRow!: Ints;
}

export class Differences {
  sights!: Sights;
  arcs!: Arcs;
  cellGroups!: Ints;
  valuesM!: Doubles;
}

export function isSecondBand(channel: i32): bool {
  return channel >= SECOND_BAND_OFFSET;
}

/** How much a row's phase changes when the antenna moves east, north and up. */
export function phaseChangeM(partials: Doubles, row: i32, shiftM: Doubles): f64 {
  const at = row * QUANTITIES;
  return partials[at] * shiftM[0] + partials[at + 1] * shiftM[1] + partials[at + 2] * shiftM[2];
}
