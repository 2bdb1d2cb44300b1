import { kernels } from '@groundshift/kernels';
import type { RowRange } from '../sky/rows';

/** A station's measurements in one band, or their difference between two stations, by row. */
export interface Carrier {
  /** NaN where there is none. */
  phaseM: Float64Array;
  codeM: Float64Array;
  /** A running count, so that a loss of lock between two used epochs still shows. */
  lockLosses: Uint8Array;
  /** 1 where the phase may be off by half a cycle. */
  halfCycle: Uint8Array;
  /** Which of the band's signals gave the phase: 0 is the station's commonest. */
  signal: Uint8Array;
  /** How far the signal lies below its level in a clear sky. Products of release 1.0.0 lack it. */
  fadeDb?: Uint8Array;
}

export function emptyCarrier(rowCount: number): Required<Carrier> {
  return {
    phaseM: new Float64Array(rowCount).fill(NaN),
    codeM: new Float64Array(rowCount).fill(NaN),
    lockLosses: new Uint8Array(rowCount),
    halfCycle: new Uint8Array(rowCount),
    signal: new Uint8Array(rowCount),
    fadeDb: new Uint8Array(rowCount),
  };
}

/**
 * With one clock eliminated for each group, single differences equal correlated double differences.
 * `correctionM` is taken off their phases, as in Kuang et al. (2016), eq. 5.
 */
export function singleDifference(
  rover: Carrier,
  base: Carrier,
  correctionM?: Float64Array,
): Required<Carrier> {
  return kernels.singleDifference(rover, base, correctionM ?? null);
}

export function copyRows(
  from: Required<Carrier>,
  into: Required<Carrier>,
  isWanted: (row: number) => boolean,
): void {
  for (let row = 0; row < from.phaseM.length; row++) {
    if (!isWanted(row)) continue;
    into.phaseM[row] = from.phaseM[row];
    into.codeM[row] = from.codeM[row];
    into.lockLosses[row] = from.lockLosses[row];
    into.halfCycle[row] = from.halfCycle[row];
    into.signal[row] = from.signal[row];
    into.fadeDb[row] = from.fadeDb[row];
  }
}

/** `a − b`, by row. */
export function subtractRows(a: Float64Array, b: Float64Array): Float64Array {
  const difference = new Float64Array(a.length);
  for (let row = 0; row < a.length; row++) difference[row] = a[row] - b[row];
  return difference;
}

/** Other measurements with the same locks and signals. */
export function withValues(
  { lockLosses, halfCycle, signal, fadeDb }: Carrier,
  phaseM: Float64Array,
  codeM: Float64Array,
): Carrier {
  return { phaseM, codeM, lockLosses, halfCycle, signal, fadeDb };
}

/** Its columns are views, not copies. */
export function cropCarrier(carrier: Carrier, { first, end }: RowRange): Carrier {
  return {
    phaseM: carrier.phaseM.subarray(first, end),
    codeM: carrier.codeM.subarray(first, end),
    lockLosses: carrier.lockLosses.subarray(first, end),
    halfCycle: carrier.halfCycle.subarray(first, end),
    signal: carrier.signal.subarray(first, end),
    fadeDb: carrier.fadeDb?.subarray(first, end),
  };
}

/** A station's first band, and its others by RINEX band number. */
export interface Carriers {
  first: Carrier;
  others: Record<string, Carrier>;
}
