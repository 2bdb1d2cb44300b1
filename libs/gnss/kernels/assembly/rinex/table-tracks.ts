import {
  Bytes,
  bytes,
  Doubles,
  doubles,
  float32s,
  float64s,
  floats,
  Ints,
  ints,
  uint32s,
  uint8s,
} from '../arrays';

/** One satellite's records: a row an epoch, a column a type. Zero is missing. */
class Records {
  epoch!: Ints;
  width: i32 = 0;
  values!: Doubles;
  lossOfLock!: Bytes;
  /** By column: what turns its values into their units. */
  divisors!: Doubles;
}

class SignalColumns {
  /** Each is -1 if the signal has no such type. */
  code: i32 = 0;
  phase: i32 = 0;
  doppler: i32 = 0;
  strength: i32 = 0;
  /** Bits of the loss-of-lock digit. */
  keptFlags: u8 = 0;
  reversedFlags: u8 = 0;
}

class TrackColumns {
  epoch!: Uint32Array;
  codeM!: Float64Array;
  phaseCycles!: Float64Array;
  lossOfLock!: Uint8Array;
  /** Null without any value. */
  dopplerHz: Float64Array | null = null;
  strengthDbHz: Float32Array | null = null;
}

function has(values: Doubles, at: i32, column: i32): bool {
  return column >= 0 && values[at + column] !== 0;
}

function rowsWithValues(records: Records, signal: SignalColumns): Ints {
  const values = records.values;
  const rows = ints(records.epoch.length);
  let count = 0;
  for (let row = 0, at = 0; row < rows.length; row++, at += records.width) {
    const hasRange = has(values, at, signal.code) || has(values, at, signal.phase);
    if (hasRange || has(values, at, signal.doppler) || has(values, at, signal.strength))
      rows[count++] = row;
  }
  return rows.slice<Ints>(0, count);
}

/** Null when the column has no value in these rows. */
function columnOf(records: Records, column: i32, rows: Ints): Doubles | null {
  if (column < 0) return null;
  const values = records.values;
  const divisor = records.divisors[column];
  const result = doubles(rows.length);
  let missing = 0;
  for (let index = 0; index < rows.length; index++) {
    const value = values[rows[index] * records.width + column];
    missing += i32(value === 0);
    result[index] = value === 0 ? NaN : value / divisor;
  }
  return missing === rows.length ? null : result;
}

function rangesOf(records: Records, column: i32, rows: Ints): Float64Array {
  const values = columnOf(records, column, rows);
  return float64s(values ? values : doubles(rows.length).fill(NaN));
}

function narrowed(values: Doubles): Float32Array {
  const narrow = floats(values.length);
  for (let at = 0; at < values.length; at++) narrow[at] = f32(values[at]);
  return float32s(narrow);
}

function trackOf(records: Records, signal: SignalColumns): TrackColumns {
  const rows = rowsWithValues(records, signal);
  const epoch = ints(rows.length);
  const flags = bytes(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const at = rows[index] * records.width;
    epoch[index] = records.epoch[rows[index]];
    if (!has(records.values, at, signal.phase)) continue;
    flags[index] =
      (records.lossOfLock[at + signal.phase] & signal.keptFlags) ^ signal.reversedFlags;
  }
  const dopplerHz = columnOf(records, signal.doppler, rows);
  const strengthDbHz = columnOf(records, signal.strength, rows);
  return {
    epoch: uint32s(epoch),
    codeM: rangesOf(records, signal.code, rows),
    phaseCycles: rangesOf(records, signal.phase, rows),
    lossOfLock: uint8s(flags),
    dopplerHz: dopplerHz ? float64s(dopplerHz) : null,
    strengthDbHz: strengthDbHz ? narrowed(strengthDbHz) : null,
  };
}

/** For each signal, the rows in which it has any value. */
export function tracksOfTable(
  records: Records,
  signals: StaticArray<SignalColumns>,
): TrackColumns[] {
  const tracks: TrackColumns[] = [];
  for (let at = 0; at < signals.length; at++) tracks.push(trackOf(records, signals[at]));
  return tracks;
}
