import { HALF_CYCLE, LOCK_LOST } from '../../src/constants';
import { Bytes, Doubles, Floats, Ints, ints } from '../arrays';
import { Carrier, emptyCarrier, fadesOf, ReturnedCarrier, returnedCarrier } from './carrier';

/** A signal's level in a clear sky is that which this share of its measurements stay under. */
const STRONG_SHARE: f64 = 0.95;
/** Outside this range, a receiver gives strengths in units of its own. */
const LEAST_STRONG_DB_HZ = 30;
const MOST_STRONG_DB_HZ = 64;

export class Track {
  epoch!: Ints;
  codeM!: Doubles;
  phaseCycles!: Doubles;
  lossOfLock!: Bytes;
  strengthDbHz: Floats | null = null;
}

class Source {
  track!: Track;
  /** Its satellite's row at each of the sky's epochs, or -1. Null if the sky lacks the satellite. */
  rowAtEpoch: Ints | null = null;
  cycleM: f64 = 0;
  isAlwaysHalf: bool = false;
}

class Signal {
  rank: i32 = 0;
  sources!: StaticArray<Source>;
}

/** The strength of one signal from a high satellite in a clear sky; NaN if it is not known. */
function strongLevelDbHz(sources: StaticArray<Source>): f64 {
  const highest = MOST_STRONG_DB_HZ + 1;
  const counts = ints(highest + 1);
  let total = 0;
  for (let index = 0; index < sources.length; index++) {
    const strengthDbHz = sources[index].track.strengthDbHz;
    if (!strengthDbHz) continue;
    for (let at = 0; at < strengthDbHz.length; at++) {
      if (!(strengthDbHz[at] > 0)) continue;
      counts[min(i32(f64(strengthDbHz[at]) + 0.5), highest)]++;
      total++;
    }
  }
  let left = STRONG_SHARE * total;
  for (let level = 0; level <= MOST_STRONG_DB_HZ; level++) {
    left -= counts[level];
    if (left <= 0) return level >= LEAST_STRONG_DB_HZ ? f64(level) : NaN;
  }
  return NaN;
}

/** Fills the rows that better signals have left empty. */
function pour(carrier: Carrier, source: Source, matches: Ints, rank: i32, strongDbHz: f64): void {
  const rowAtEpoch = source.rowAtEpoch;
  if (!rowAtEpoch) return;
  const track = source.track;
  const epoch = track.epoch;
  const lossOfLock = track.lossOfLock;
  const phaseCycles = track.phaseCycles;
  const strengthDbHz = track.strengthDbHz;
  const codeM = carrier.codeM;
  const phaseM = carrier.phaseM;
  const fadeDb = fadesOf(carrier);
  let losses = 0;
  for (let at = 0; at < epoch.length; at++) {
    losses += i32(lossOfLock[at]) & LOCK_LOST;
    const match = matches[epoch[at]];
    const row = match < 0 ? -1 : rowAtEpoch[match];
    if (row < 0) continue;
    if (isNaN(codeM[row])) codeM[row] = track.codeM[at];
    if (!isNaN(phaseM[row]) || isNaN(phaseCycles[at])) continue;
    phaseM[row] = phaseCycles[at] * source.cycleM;
    carrier.lockLosses[row] = u8(losses);
    carrier.halfCycle[row] = u8(source.isAlwaysHalf || (i32(lossOfLock[at]) & HALF_CYCLE) !== 0);
    carrier.signal[row] = u8(rank);
    const fade: f64 = strengthDbHz && strengthDbHz[at] > 0 ? strongDbHz - strengthDbHz[at] : 0;
    fadeDb[row] = u8(max(i32(fade + 0.5), 0));
  }
}

/** Puts signals on the sky's rows, the better ones first. `matches` has the sky's epoch for each of the station's. */
export function gatherSignals(
  rowCount: i32,
  signals: StaticArray<Signal>,
  matches: Ints,
): ReturnedCarrier {
  const carrier = emptyCarrier(rowCount);
  for (let index = 0; index < signals.length; index++) {
    const sources = signals[index].sources;
    const strongDbHz = strongLevelDbHz(sources);
    for (let at = 0; at < sources.length; at++) {
      pour(carrier, sources[at], matches, signals[index].rank, strongDbHz);
    }
  }
  return returnedCarrier(carrier);
}
