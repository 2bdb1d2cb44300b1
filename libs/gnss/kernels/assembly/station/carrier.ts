import { MOST_SIGNALS } from '../../src/constants';
import { Bytes, bytes, Doubles, doubles, float64s, Shorts, uint8s } from '../arrays';

export class Carrier {
  phaseM!: Doubles;
  codeM!: Doubles;
  lockLosses!: Bytes;
  halfCycle!: Bytes;
  signal!: Bytes;
  fadeDb: Bytes | null = null;
}

export class ReturnedCarrier {
  phaseM!: Float64Array;
  codeM!: Float64Array;
  lockLosses!: Uint8Array;
  halfCycle!: Uint8Array;
  signal!: Uint8Array;
  fadeDb!: Uint8Array;
}

export function emptyCarrier(rowCount: i32): Carrier {
  return {
    phaseM: doubles(rowCount).fill(NaN),
    codeM: doubles(rowCount).fill(NaN),
    lockLosses: bytes(rowCount),
    halfCycle: bytes(rowCount),
    signal: bytes(rowCount),
    fadeDb: bytes(rowCount),
  };
}

export function fadesOf(carrier: Carrier): Bytes {
  let fadeDb = carrier.fadeDb;
  if (!fadeDb) fadeDb = bytes(carrier.phaseM.length);
  carrier.fadeDb = fadeDb;
  return fadeDb;
}

export function returnedCarrier(carrier: Carrier): ReturnedCarrier {
  return {
    phaseM: float64s(carrier.phaseM),
    codeM: float64s(carrier.codeM),
    lockLosses: uint8s(carrier.lockLosses),
    halfCycle: uint8s(carrier.halfCycle),
    signal: uint8s(carrier.signal),
    fadeDb: uint8s(fadesOf(carrier)),
  };
}

function subtract(values: Doubles, others: Doubles): void {
  for (let row = 0, end = values.length; row < end; row++) values[row] -= others[row];
}

/** `correctionM` is taken off the phases too. */
export function singleDifference(
  rover: Carrier,
  base: Carrier,
  correctionM: Doubles | null,
): ReturnedCarrier {
  subtract(rover.phaseM, base.phaseM);
  subtract(rover.codeM, base.codeM);
  if (correctionM) subtract(rover.phaseM, correctionM);
  const lockLosses = rover.lockLosses;
  const halfCycle = rover.halfCycle;
  const signal = rover.signal;
  const fadeDb = fadesOf(rover);
  const baseFadeDb = fadesOf(base);
  for (let row = 0, end = signal.length; row < end; row++) {
    lockLosses[row] += base.lockLosses[row];
    halfCycle[row] |= base.halfCycle[row];
    signal[row] = signal[row] * u8(MOST_SIGNALS) + base.signal[row];
    fadeDb[row] = max(fadeDb[row], baseFadeDb[row]);
  }
  return returnedCarrier(rover);
}

/** `(1 + k) · first − k · second` for each row, with a k for each slot. */
export function combineBands(
  slotOfRow: Shorts,
  firstM: Doubles,
  secondM: Doubles,
  factors: Doubles,
): Float64Array {
  for (let row = 0, end = firstM.length; row < end; row++) {
    firstM[row] += factors[slotOfRow[row]] * (firstM[row] - secondM[row]);
  }
  return float64s(firstM);
}
